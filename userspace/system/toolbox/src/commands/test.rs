//! `test`, `[` and the shell's `[[`.

use crate::failure::{Failure, Outcome, succeed_if};
use crate::language::MAX_NESTING;
use crate::language::pattern::Pattern;
use crate::language::regex::{Dialect, Regex};
use alloc::{format, string::String};
use sys::{abi, fd::Fd, fs};

type Answer = Result<bool, String>;

pub fn test(words: &[String]) -> Outcome {
    succeed_if(evaluate(words, false).map_err(Failure::Usage)?)
}

pub fn bracket(words: &[String]) -> Outcome {
    match words {
        [words @ .., last] if last == "]" => test(words),
        _ => Err(Failure::usage("missing ]")),
    }
}

/// With `has_patterns`, `=` matches its left side against its right.
pub fn evaluate(words: &[String], has_patterns: bool) -> Answer {
    let mut reader = Reader {
        words,
        has_patterns,
    };
    let answer = !words.is_empty() && reader.either(0)?;
    match reader.words.first() {
        Some(extra) => Err(format!("unexpected '{extra}'")),
        None => Ok(answer),
    }
}

struct Reader<'a> {
    words: &'a [String],
    has_patterns: bool,
}

impl Reader<'_> {
    fn eat(&mut self, spellings: &[&str]) -> bool {
        let is_next = self
            .words
            .first()
            .is_some_and(|word| spellings.contains(&word.as_str()));
        self.words = &self.words[is_next.into()..];
        is_next
    }

    fn either(&mut self, depth: usize) -> Answer {
        let mut answer = false;
        loop {
            let mut all = self.term(depth)?;
            while self.eat(&["-a", "&&"]) {
                all &= self.term(depth)?;
            }
            answer |= all;
            if !self.eat(&["-o", "||"]) {
                return Ok(answer);
            }
        }
    }

    fn term(&mut self, depth: usize) -> Answer {
        if depth == MAX_NESTING {
            return Err("nested too deeply".into());
        }
        if let [left, operator, right, rest @ ..] = self.words
            && let Some(answer) = self.binary(left, operator, right)
        {
            self.words = rest;
            return answer;
        }
        if self.words.len() > 1 && self.eat(&["!"]) {
            return Ok(!self.term(depth + 1)?);
        }
        if self.words.len() > 2 && self.eat(&["("]) {
            let answer = self.either(depth + 1)?;
            return self.eat(&[")"]).then_some(answer).ok_or("missing )".into());
        }
        if let [operator, operand, rest @ ..] = self.words
            && let Some(answer) = unary(operator, operand)
        {
            self.words = rest;
            return Ok(answer);
        }
        let word = self.words.split_off_first().ok_or("argument expected")?;
        Ok(!word.is_empty())
    }

    fn binary(&self, left: &str, operator: &str, right: &str) -> Option<Answer> {
        let is_equal = || {
            if self.has_patterns {
                Pattern::new(right).matches(left)
            } else {
                left == right
            }
        };
        let number = |word: &str| {
            word.trim()
                .parse()
                .map_err(|_| format!("bad number '{word}'"))
        };
        let numbers = |holds: fn(&i64, &i64) -> bool| Ok(holds(&number(left)?, &number(right)?));
        let time = |path| fs::metadata(path).ok().map(|file| file.modified());
        Some(match operator {
            "=" | "==" => Ok(is_equal()),
            "!=" => Ok(!is_equal()),
            "=~" => Regex::new(right, Dialect::Extended).map(|regex| regex.is_match(left)),
            "<" => Ok(left < right),
            ">" => Ok(left > right),
            "-eq" => numbers(i64::eq),
            "-ne" => numbers(i64::ne),
            "-lt" => numbers(i64::lt),
            "-le" => numbers(i64::le),
            "-gt" => numbers(i64::gt),
            "-ge" => numbers(i64::ge),
            "-nt" => Ok(time(left) > time(right)),
            "-ot" => Ok(time(left) < time(right)),
            _ => return None,
        })
    }
}

fn unary(operator: &str, operand: &str) -> Option<bool> {
    let is_kind = |kind| fs::metadata(operand).is_ok_and(|file| file.mode & abi::S_IFMT == kind);
    Some(match operator {
        "-n" => !operand.is_empty(),
        "-z" => operand.is_empty(),
        "-e" => fs::exists(operand),
        "-f" => is_kind(abi::S_IFREG),
        "-d" => is_kind(abi::S_IFDIR),
        "-b" => is_kind(abi::S_IFBLK),
        "-c" => is_kind(abi::S_IFCHR),
        "-p" => is_kind(abi::S_IFIFO),
        "-S" => is_kind(abi::S_IFSOCK),
        "-L" | "-h" => fs::symlink_metadata(operand).is_ok_and(|file| file.is_symlink()),
        "-s" => fs::metadata(operand).is_ok_and(|file| file.size > 0),
        "-r" => fs::access(operand, abi::R_OK).is_ok(),
        "-w" => fs::access(operand, abi::W_OK).is_ok(),
        "-x" => fs::access(operand, abi::X_OK).is_ok(),
        "-t" => operand
            .parse()
            .is_ok_and(|fd| sys::terminal::is_terminal(Fd(fd))),
        _ => return None,
    })
}
