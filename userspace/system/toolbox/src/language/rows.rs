//! The little of SQL that `content query` understands: comparisons joined by AND, and an order.

use alloc::{format, string::String, vec::Vec};
use content::{Bundle, Value};
use core::cmp::Ordering::{self, Equal, Greater, Less};

/// Each with the outcomes that satisfy it. One that begins another comes after it.
const OPERATORS: [(&str, &[Ordering]); 8] = [
    ("<=", &[Less, Equal]),
    (">=", &[Greater, Equal]),
    ("<>", &[Less, Greater]),
    ("!=", &[Less, Greater]),
    ("==", &[Equal]),
    ("=", &[Equal]),
    ("<", &[Less]),
    (">", &[Greater]),
];

/// `COLUMN OPERATOR LITERAL`.
pub struct Condition {
    /// The column that it is about.
    pub column: String,
    outcomes: &'static [Ordering],
    literal: String,
    /// The literal was in quotes, so `'01'` is not `'1'`.
    is_text: bool,
}

impl Condition {
    /// As in SQL, nothing holds for NULL.
    pub fn holds_for(&self, row: &Bundle) -> bool {
        let value = row.get(&self.column).filter(|it| **it != Value::Null);
        value.is_some_and(|value| {
            let as_text = self.is_text && matches!(value, Value::String(_));
            let order = compare(&show(Some(value)), &self.literal, as_text);
            self.outcomes.contains(&order)
        })
    }

    /// The literal, if this says that `column` equals it.
    pub fn equates(&self, column: &str) -> Option<&str> {
        (self.column == column && self.outcomes == [Equal]).then_some(&self.literal)
    }
}

fn compare(one: &str, other: &str, as_text: bool) -> Ordering {
    match (
        one.parse::<i64>(),
        other.parse::<i64>(),
        one.parse::<f64>(),
        other.parse::<f64>(),
    ) {
        _ if as_text => one.cmp(other),
        (Ok(one), Ok(other), ..) => one.cmp(&other),
        (.., Ok(one), Ok(other)) => one.total_cmp(&other),
        _ => one.cmp(other),
    }
}

/// A cell as a cursor gives it, which has no booleans.
pub fn show(value: Option<&Value>) -> String {
    match value {
        None | Some(Value::Null) => "NULL".into(),
        Some(Value::Bytes(_)) => "BLOB".into(),
        Some(&Value::Bool(value)) => format!("{}", u8::from(value)),
        Some(value) => format!("{value}"),
    }
}

/// Reads a WHERE clause, or says what in it is not understood.
pub fn parse_where(clause: &str) -> Result<Vec<Condition>, String> {
    let (mut conditions, mut rest) = (Vec::new(), clause.trim());
    loop {
        let unknown = || format!("--where takes comparisons joined by AND, and not: {rest}");
        let (condition, after) = take_condition(rest).ok_or_else(unknown)?;
        conditions.push(condition);
        rest = after.trim_start();
        match rest.split_at_checked(4) {
            _ if rest.is_empty() => return Ok(conditions),
            Some((word, after)) if word.eq_ignore_ascii_case("and ") => rest = after.trim_start(),
            _ => {
                return Err(format!(
                    "--where takes comparisons joined by AND, and not: {rest}"
                ));
            }
        }
    }
}

fn take_condition(text: &str) -> Option<(Condition, &str)> {
    let end = text.find(|it: char| !it.is_alphanumeric() && it != '_')?;
    let (column, rest) = (&text[..end], text[end..].trim_start());
    let starts = |&(mark, outcomes): &(&str, _)| Some((rest.strip_prefix(mark)?, outcomes));
    let (rest, outcomes) = OPERATORS.iter().find_map(starts)?;
    let mut rest = rest.trim_start();
    let quote = rest.chars().next().filter(|it| ['\'', '"'].contains(it));
    let mut literal = String::new();
    if let Some(quote) = quote {
        // A quote inside the text is written twice.
        while let Some(inside) = rest.strip_prefix(quote) {
            let (piece, after) = inside.split_once(quote)?;
            literal.push_str(piece);
            literal.extend(after.starts_with(quote).then_some(quote));
            rest = after;
        }
    } else {
        let (word, after) = rest.split_at(rest.find(' ').unwrap_or(rest.len()));
        word.parse::<f64>().ok()?;
        (literal, rest) = (word.into(), after);
    }
    let condition = Condition {
        column: column.into(),
        outcomes,
        literal,
        is_text: quote.is_some(),
    };
    (end > 0).then_some((condition, rest))
}

/// Reads an ORDER BY clause: each column, and whether it descends.
pub fn parse_sort(clause: &str) -> Result<Vec<(&str, bool)>, String> {
    let keys = clause
        .split(',')
        .map(|key| match Vec::from_iter(key.split_whitespace())[..] {
            [column] => Ok((column, false)),
            [column, way] if way.eq_ignore_ascii_case("asc") => Ok((column, false)),
            [column, way] if way.eq_ignore_ascii_case("desc") => Ok((column, true)),
            _ => Err(format!("--sort takes COLUMN [ASC|DESC], and not: {key}")),
        });
    keys.collect()
}

/// Puts rows in order. As in SQLite, NULL comes first, then numbers, then text.
pub fn sort(rows: &mut [Bundle], keys: &[(&str, bool)]) {
    let rank = |value: Option<&Value>| match value {
        None | Some(Value::Null) => (0, 0.0),
        Some(Value::String(_)) => (2, 0.0),
        value => show(value)
            .parse()
            .map_or((2, 0.0), |number: f64| (1, number)),
    };
    // The sort is stable, so the first key, which is applied last, counts most.
    for &(column, descends) in keys.iter().rev() {
        rows.sort_by(|one, other| {
            let (one, other) = (one.get(column), other.get(column));
            let (a, b) = (rank(one), rank(other));
            let order = a.0.cmp(&b.0).then(a.1.total_cmp(&b.1));
            let order = order.then_with(|| show(one).cmp(&show(other)));
            if descends { order.reverse() } else { order }
        });
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn table() -> Vec<Bundle> {
        let row = |(name, n): (&str, i32)| Bundle::new().with("name", name).with("n", n);
        [("it's", 10), ("a and b", 9), ("b", 9)].map(row).into()
    }

    fn names(rows: &[Bundle]) -> Vec<&str> {
        rows.iter().flat_map(|row| row.get_string("name")).collect()
    }

    #[test]
    fn comparisons_select_by_number_or_by_text() {
        for (clause, expected) in [
            ("n>9", &["it's"][..]),
            ("name = 'it''s'", &["it's"]),
            ("n <= '9' and name!='a and b'", &["b"]),
            ("absent<>1", &[]),
        ] {
            let (conditions, mut rows) = (parse_where(clause).unwrap(), table());
            rows.retain(|row| conditions.iter().all(|it| it.holds_for(row)));
            assert_eq!(names(&rows), expected, "{clause}");
        }
    }

    #[test]
    fn what_is_not_understood_is_refused() {
        for clause in [
            "",
            "n",
            "=1",
            "n=1 OR n=2",
            "name LIKE 'a%'",
            "name='open",
            "name=word",
        ] {
            assert!(parse_where(clause).is_err(), "{clause}");
        }
        assert!(parse_sort("n sideways").is_err());
    }

    #[test]
    fn the_first_key_counts_most() {
        let mut rows = table();
        sort(&mut rows, &parse_sort("n, name DESC").unwrap());
        assert_eq!(names(&rows), ["b", "a and b", "it's"]);
    }
}
