//! The syntax of SVG path data, which vector drawables use. Android: `PathParser`.

/// Calls `visit` with each command's letter and numbers, and says whether all of `text` was well
/// formed. Numbers with no letter before them repeat the last command.
pub fn parse_path(text: &str, mut visit: impl FnMut(char, &[f32])) -> bool {
    let mut text = Scanner(text);
    let mut repeated = None;
    while text.skip_separators() {
        let Some(command) = text.command().or(repeated) else {
            return false;
        };
        let mut numbers = [0.0; 7];
        let Some(numbers) = text.arguments(command, &mut numbers) else {
            return false;
        };
        visit(command, numbers);
        repeated = match command {
            'M' => Some('L'),
            'm' => Some('l'),
            'Z' | 'z' => None,
            other => Some(other),
        };
    }
    true
}

/// The rest of a path's text.
struct Scanner<'a>(&'a str);

impl Scanner<'_> {
    /// Says whether anything is left.
    fn skip_separators(&mut self) -> bool {
        let separator = |c: char| c == ',' || c.is_ascii_whitespace();
        self.0 = self.0.trim_start_matches(separator);
        !self.0.is_empty()
    }

    fn command(&mut self) -> Option<char> {
        let letter = self.0.chars().next().filter(char::is_ascii_alphabetic)?;
        self.0 = &self.0[1..];
        Some(letter)
    }

    fn arguments<'n>(&mut self, command: char, numbers: &'n mut [f32; 7]) -> Option<&'n [f32]> {
        let count = match command.to_ascii_uppercase() {
            'Z' => 0,
            'H' | 'V' => 1,
            'M' | 'L' | 'T' => 2,
            'Q' | 'S' => 4,
            'C' => 6,
            'A' => 7,
            _ => return None,
        };
        for (at, number) in numbers[..count].iter_mut().enumerate() {
            self.skip_separators();
            // An arc's two flags are one digit each, and need nothing between them.
            let is_flag = count == 7 && matches!(at, 3 | 4);
            let length = if is_flag { 1 } else { self.number_length() };
            let (digits, rest) = self.0.split_at_checked(length)?;
            *number = digits.parse().ok().filter(|n: &f32| n.is_finite())?;
            self.0 = rest;
        }
        Some(&numbers[..count])
    }

    /// A number ends where another must begin: `1-2.5.5` is three.
    fn number_length(&self) -> usize {
        let (mut seen_dot, mut before) = (false, b'e');
        let ends = |byte: u8| match (core::mem::replace(&mut before, byte), byte) {
            (before, b'-' | b'+') => !matches!(before, b'e' | b'E'),
            (_, b'.') => core::mem::replace(&mut seen_dot, true),
            (_, b'e' | b'E') => false,
            _ => !byte.is_ascii_digit(),
        };
        self.0.bytes().position(ends).unwrap_or(self.0.len())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn terse_numbers_and_flags_are_told_apart() {
        let mut seen = Vec::new();
        let good = parse_path("m1-2.5.5 1e-1a2 2 0 014,0z", |c, n| {
            seen.push((c, n.to_vec()))
        });
        assert!(good);
        let arc = vec![2.0, 2.0, 0.0, 0.0, 1.0, 4.0, 0.0];
        let moves = [('m', vec![1.0, -2.5]), ('l', vec![0.5, 0.1])];
        assert_eq!(seen[..2], moves);
        assert_eq!(seen[2..], [('a', arc), ('z', vec![])]);
    }
}
