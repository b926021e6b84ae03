//! `$((…))`: C's integer expressions, in 64 bits that wrap, by precedence climbing.

use crate::language::Text;
use crate::language::{MAX_NESTING, syntax::name_length};
use alloc::format;
use alloc::string::{String, ToString};

/// The shell's variables.
pub trait Variables {
    /// The value of a variable or of a special parameter such as `?`, if it is set.
    fn get(&self, name: &str) -> Option<Text>;
    /// Assigns to a variable, or says why that cannot be.
    fn set(&mut self, name: &str, value: String) -> Result<()>;
}

type Result<T> = core::result::Result<T, String>;

/// Each binary operator with its precedence. Longer ones stand before those they begin with.
#[rustfmt::skip]
const OPERATORS: [(&str, u8); 18] = [
    ("||", 1), ("&&", 2), ("==", 6), ("!=", 6), ("<=", 7), (">=", 7), ("<<", 8), (">>", 8),
    ("|", 3), ("^", 4), ("&", 5), ("<", 7), (">", 7),
    ("+", 9), ("-", 9), ("*", 10), ("/", 10), ("%", 10),
];

const ASSIGNMENTS: [&str; 11] = [
    "=", "+=", "-=", "*=", "/=", "%=", "<<=", ">>=", "&=", "^=", "|=",
];

/// The value of `expression`. An empty one is 0.
pub fn evaluate(expression: &str, variables: &mut dyn Variables) -> Result<i64> {
    if expression.trim().is_empty() {
        return Ok(0);
    }
    let mut evaluator = Evaluator {
        rest: expression,
        variables,
        depth: 0,
        live: true,
    };
    let value = evaluator.expression()?;
    match evaluator.rest.trim() {
        "" => Ok(value),
        _ => Err(evaluator.unexpected()),
    }
}

/// Reads a number as C writes it: decimal, `0x` hexadecimal or `0` octal, perhaps with a sign.
pub fn parse_number(text: &str) -> Option<i64> {
    let text = text.trim();
    let digits = text.strip_prefix(['-', '+']).unwrap_or(text);
    let magnitude = match digits.strip_prefix("0x").or(digits.strip_prefix("0X")) {
        Some(hex) => u64::from_str_radix(hex, 16),
        None if digits.starts_with('0') => u64::from_str_radix(digits, 8),
        None => digits.parse(),
    };
    let sign = if text.starts_with('-') { -1 } else { 1 };
    Some((magnitude.ok()? as i64).wrapping_mul(sign))
}

struct Evaluator<'a> {
    rest: &'a str,
    variables: &'a mut dyn Variables,
    depth: usize,
    /// False in the operand that `&&`, `||` or `?:` skips, which neither assigns nor fails.
    live: bool,
}

impl<'a> Evaluator<'a> {
    fn eat(&mut self, token: &str) -> bool {
        let after = self.rest.trim_start().strip_prefix(token);
        self.rest = after.unwrap_or(self.rest);
        after.is_some()
    }

    fn expect(&mut self, token: &str) -> Result<()> {
        let found = self.eat(token).then_some(());
        found.ok_or_else(|| self.unexpected())
    }

    fn unexpected(&self) -> String {
        match self.rest.trim_start().chars().next() {
            Some(c) => format!("arithmetic: unexpected '{c}'"),
            None => "arithmetic: unexpected end of expression".into(),
        }
    }

    fn name(&mut self) -> Option<&'a str> {
        let text = self.rest.trim_start();
        let (name, rest) = text.split_at(name_length(text));
        self.rest = rest;
        (!name.is_empty()).then_some(name)
    }

    /// Evaluates an operand, in earnest only if it is `needed`.
    fn operand(
        &mut self,
        needed: bool,
        evaluate: impl FnOnce(&mut Self) -> Result<i64>,
    ) -> Result<i64> {
        if self.depth >= MAX_NESTING {
            return Err(format!("arithmetic: nested more than {MAX_NESTING} deep"));
        }
        let was_live = self.live;
        self.live &= needed;
        self.depth += 1;
        let value = evaluate(self);
        self.depth -= 1;
        self.live = was_live;
        value
    }

    fn expression(&mut self) -> Result<i64> {
        let start = self.rest;
        if let Some(name) = self.name()
            && !self.eat("==")
            && let Some(assignment) = ASSIGNMENTS.into_iter().find(|sign| self.eat(sign))
        {
            let mut value = self.operand(true, Self::expression)?;
            if assignment != "=" {
                value = self.apply(assignment.trim_end_matches('='), self.load(name)?, value)?;
            }
            return self.store(name, value);
        }
        self.rest = start;
        let condition = self.binary(1)?;
        if !self.eat("?") {
            return Ok(condition);
        }
        let then = self.operand(condition != 0, Self::expression)?;
        self.expect(":")?;
        let otherwise = self.operand(condition == 0, Self::expression)?;
        Ok(if condition != 0 { then } else { otherwise })
    }

    fn binary(&mut self, lowest: u8) -> Result<i64> {
        let mut left = self.unary()?;
        loop {
            let rest = self.rest.trim_start();
            let next = OPERATORS.iter().find(|(sign, _)| rest.starts_with(sign));
            let Some(&(operator, precedence)) = next.filter(|next| next.1 >= lowest) else {
                return Ok(left);
            };
            self.eat(operator);
            let decided = matches!((operator, left != 0), ("&&", false) | ("||", true));
            let right = self.operand(!decided, |this| this.binary(precedence + 1))?;
            left = self.apply(operator, left, right)?;
        }
    }

    fn unary(&mut self) -> Result<i64> {
        let start = self.rest;
        if let (Some(step), Some(name)) = (self.step(), self.name()) {
            return self.store(name, self.load(name)?.wrapping_add(step));
        }
        self.rest = start;
        if let Some(sign) = ["+", "-", "!", "~"].into_iter().find(|s| self.eat(s)) {
            let value = self.operand(true, Self::unary)?;
            return Ok(match sign {
                "-" => value.wrapping_neg(),
                "!" => i64::from(value == 0),
                "~" => !value,
                _ => value,
            });
        }
        self.primary()
    }

    fn primary(&mut self) -> Result<i64> {
        if self.eat("(") {
            let value = self.operand(true, Self::expression)?;
            return self.expect(")").map(|()| value);
        }
        if let Some(name) = self.name() {
            let value = self.load(name)?;
            if let Some(step) = self.step() {
                self.store(name, value.wrapping_add(step))?;
            }
            return Ok(value);
        }
        let length = self.rest.bytes().take_while(u8::is_ascii_alphanumeric);
        let (digits, rest) = self.rest.split_at(length.count());
        if digits.is_empty() {
            return Err(self.unexpected());
        }
        self.rest = rest;
        parse_number(digits).ok_or_else(|| format!("arithmetic: bad number '{digits}'"))
    }

    fn step(&mut self) -> Option<i64> {
        let mut steps = [("++", 1), ("--", -1)].into_iter();
        steps.find(|step| self.eat(step.0)).map(|step| step.1)
    }

    fn load(&self, name: &str) -> Result<i64> {
        match self.variables.get(name) {
            Some(text) if self.live && !text.is_empty() => parse_number(&text)
                .ok_or_else(|| format!("arithmetic: {name} is '{}', which is no number", &*text)),
            _ => Ok(0),
        }
    }

    fn store(&mut self, name: &str, value: i64) -> Result<i64> {
        if self.live {
            self.variables.set(name, value.to_string())?;
        }
        Ok(value)
    }

    fn apply(&self, operator: &str, a: i64, b: i64) -> Result<i64> {
        Ok(match operator {
            _ if !self.live => 0,
            "/" | "%" if b == 0 => return Err("arithmetic: division by zero".into()),
            "/" => a.wrapping_div(b),
            "%" => a.wrapping_rem(b),
            "*" => a.wrapping_mul(b),
            "+" => a.wrapping_add(b),
            "-" => a.wrapping_sub(b),
            "<<" => a.wrapping_shl(b as u32),
            ">>" => a.wrapping_shr(b as u32),
            "&" => a & b,
            "^" => a ^ b,
            "|" => a | b,
            "<" => (a < b).into(),
            "<=" => (a <= b).into(),
            ">" => (a > b).into(),
            ">=" => (a >= b).into(),
            "==" => (a == b).into(),
            "!=" => (a != b).into(),
            "&&" => (a != 0 && b != 0).into(),
            _ => (a != 0 || b != 0).into(),
        })
    }
}
