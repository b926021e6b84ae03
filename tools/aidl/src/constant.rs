//! Evaluates constant expressions, such as `1 << 3 | OTHER`.

use std::collections::BTreeMap;

use crate::Result;
use crate::ast::Value;
use crate::lexer::Tokens;
use crate::parser::MAX_DEPTH;

/// The constants declared so far.
pub type Scope = BTreeMap<String, Value>;

type Operation = fn(i64, i64) -> Option<i64>;

/// Each operator with its precedence, as in C. `<` and `>` come twice: the shifts.
const OPERATORS: [(&str, u8, Operation); 9] = [
    ("|", 1, |a, b| Some(a | b)),
    ("^", 2, |a, b| Some(a ^ b)),
    ("&", 3, |a, b| Some(a & b)),
    ("<", 4, |a, b| a.checked_shl(b.try_into().ok()?)),
    (">", 4, |a, b| a.checked_shr(b.try_into().ok()?)),
    ("+", 5, i64::checked_add),
    ("-", 5, i64::checked_sub),
    ("*", 6, i64::checked_mul),
    ("/", 6, i64::checked_div),
];

pub fn value(tokens: &mut Tokens, scope: &Scope) -> Result<Value> {
    let value = match tokens.peek() {
        "true" => Value::Boolean(true),
        "false" => Value::Boolean(false),
        text if text.starts_with('"') => Value::Text(text[1..text.len() - 1].into()),
        _ => return integer(tokens, scope).map(Value::Integer),
    };
    tokens.advance();
    Ok(value)
}

pub fn integer(tokens: &mut Tokens, scope: &Scope) -> Result<i64> {
    expression(tokens, scope, 0, 0)
}

fn expression(tokens: &mut Tokens, scope: &Scope, above: u8, depth: usize) -> Result<i64> {
    let mut left = operand(tokens, scope, depth)?;
    while let Some(&(symbol, precedence, apply)) = OPERATORS
        .iter()
        .find(|(symbol, precedence, _)| *symbol == tokens.peek() && *precedence > above)
    {
        tokens.advance();
        if matches!(symbol, "<" | ">") {
            tokens.expect(symbol)?;
        }
        let right = expression(tokens, scope, precedence, depth)?;
        left = apply(left, right).ok_or_else(|| tokens.error("this value is out of range"))?;
    }
    Ok(left)
}

fn operand(tokens: &mut Tokens, scope: &Scope, depth: usize) -> Result<i64> {
    if depth > MAX_DEPTH {
        return Err(tokens.error("this expression is nested too deeply"));
    }
    if tokens.accept("-") {
        return operand(tokens, scope, depth + 1).map(i64::wrapping_neg);
    }
    if tokens.accept("~") {
        return operand(tokens, scope, depth + 1).map(|value| !value);
    }
    if tokens.accept("(") {
        let value = expression(tokens, scope, 0, depth + 1)?;
        return tokens.expect(")").map(|()| value);
    }
    let digits = tokens.peek().trim_end_matches(['L', 'l']);
    let value = match (scope.get(tokens.peek()), digits.strip_prefix("0x")) {
        (Some(Value::Integer(value)), _) => Some(*value),
        (_, Some(hex)) => u64::from_str_radix(hex, 16).ok().map(u64::cast_signed),
        _ => digits.parse().ok(),
    };
    let value = value.ok_or_else(|| tokens.expected("a whole number"))?;
    tokens.advance();
    Ok(value)
}
