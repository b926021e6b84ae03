//! Turns lines into [`syntax`](crate::language::syntax) by recursive descent.
//!
//! There is no separate tokenizer, since what a character means depends on where it stands. The
//! parser asks for a line only when it cannot do without. So a script runs up to its first
//! mistake, a terminal knows when to show `> `, and a command can read the input that follows it.

mod command;
mod redirect;
mod word;

use crate::language::{MAX_NESTING, syntax::List};
use alloc::{format, string::String, vec::Vec};
use core::fmt;

/// Where the text comes from.
pub trait Lines {
    /// The next line, with or without its ending. `continued` says that a command is under way.
    fn next_line(&mut self, continued: bool) -> Option<String>;
}

impl Lines for core::str::Lines<'_> {
    fn next_line(&mut self, _continued: bool) -> Option<String> {
        self.next().map(String::from)
    }
}

/// Text that is no command.
#[derive(Debug, PartialEq)]
pub struct SyntaxError {
    /// Counted from 1.
    pub line: usize,
    /// What is wrong there.
    pub message: String,
}

impl fmt::Display for SyntaxError {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "syntax error: {}", self.message)
    }
}

type Result<T> = core::result::Result<T, SyntaxError>;

/// The characters that end a word.
const DELIMITERS: &str = " \t\n;&|<>()";

/// Reads commands from a source of lines.
pub struct Parser<'a> {
    lines: &'a mut dyn Lines,
    /// The current line. It always ends in `\n`, so looking ahead never needs another.
    text: String,
    position: usize,
    line: usize,
    continued: bool,
    ended: bool,
    depth: usize,
    here_documents: Vec<redirect::HereDocument>,
}

/// Parses all of `text`.
pub fn parse(text: &str) -> Result<List> {
    Parser::new(&mut text.lines()).all_commands()
}

impl<'a> Parser<'a> {
    /// A parser that has read nothing yet.
    pub fn new(lines: &'a mut dyn Lines) -> Self {
        Self {
            lines,
            text: String::new(),
            position: 0,
            line: 0,
            continued: false,
            ended: false,
            depth: 0,
            here_documents: Vec::new(),
        }
    }

    /// The commands of the next line and of the lines that complete them, or `None` at the end.
    pub fn next_commands(&mut self) -> Result<Option<List>> {
        self.continued = false;
        if self.peek().is_none() {
            return Ok(None);
        }
        self.one_line().map(Some)
    }

    fn all_commands(&mut self) -> Result<List> {
        let mut all = List::new();
        while let Some(list) = self.next_commands()? {
            all.extend(list);
        }
        Ok(all)
    }

    /// What is left of the current line, or the next line if nothing is. Empty at the end.
    fn rest(&mut self) -> &str {
        if self.position == self.text.len() && !self.ended {
            match self.lines.next_line(self.continued) {
                Some(line) => self.begin_line(&line),
                None => self.ended = true,
            }
        }
        &self.text[self.position..]
    }

    /// Editors on Windows save a byte-order mark and CRLF. Neither is part of the script.
    fn begin_line(&mut self, mut line: &str) {
        if self.line == 0 {
            line = line.trim_start_matches('\u{feff}');
        }
        self.text = format!("{}\n", line.trim_end_matches(['\r', '\n']));
        self.position = 0;
        self.line += 1;
        self.continued = true;
    }

    fn peek(&mut self) -> Option<char> {
        self.rest().chars().next()
    }

    fn advance(&mut self) -> Option<char> {
        let next = self.peek()?;
        self.position += next.len_utf8();
        Some(next)
    }

    /// Takes the next `length` bytes, which the caller has seen in [`rest`](Self::rest).
    fn take(&mut self, length: usize) -> String {
        self.position += length;
        self.text[self.position - length..self.position].into()
    }

    fn eat(&mut self, text: &str) -> bool {
        let found = self.rest().starts_with(text);
        if found {
            self.position += text.len();
        }
        found
    }

    /// Skips spaces and a comment, up to the end of the line.
    fn skip_blanks(&mut self) {
        while self.eat(" ") || self.eat("\t") || self.eat("\\\n") {}
        if self.peek() == Some('#') {
            self.position = self.text.len() - 1;
        }
    }

    fn eat_operator(&mut self, operator: &str) -> bool {
        self.skip_blanks();
        self.eat(operator)
    }

    fn eat_newline(&mut self) -> Result<bool> {
        let found = self.eat_operator("\n");
        if found {
            self.read_here_documents()?;
        }
        Ok(found)
    }

    fn skip_newlines(&mut self) -> Result<()> {
        while self.eat_newline()? {}
        Ok(())
    }

    /// The text up to the next delimiter: a keyword, if one stands here.
    fn peek_token(&mut self) -> &str {
        self.skip_blanks();
        let rest = self.rest();
        &rest[..rest.find(|c| DELIMITERS.contains(c)).unwrap_or(0)]
    }

    fn eat_keyword(&mut self, keyword: &str) -> bool {
        self.peek_token() == keyword && self.eat(keyword)
    }

    /// Takes the keyword or bracket that must come next.
    fn expect(&mut self, token: &str) -> Result<()> {
        if self.eat_keyword(token) || (token == ")" && self.eat(token)) {
            return Ok(());
        }
        let mut error = self.unexpected();
        error.message += &format!(", expected '{token}'");
        Err(error)
    }

    fn error(&self, message: String) -> SyntaxError {
        let line = self.line;
        SyntaxError { line, message }
    }

    fn unexpected(&mut self) -> SyntaxError {
        let token = String::from(self.peek_token());
        let message = match self.peek() {
            None => "unexpected end of input".into(),
            Some('\n') => "unexpected end of line".into(),
            Some(operator) if token.is_empty() => format!("unexpected '{operator}'"),
            Some(_) => format!("unexpected '{token}'"),
        };
        self.error(message)
    }

    /// Every cycle of the grammar passes through here, which bounds the stack.
    fn nested<T>(&mut self, parse: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        if self.depth >= MAX_NESTING {
            return Err(self.error(format!("nested more than {MAX_NESTING} deep")));
        }
        self.depth += 1;
        let result = parse(self);
        self.depth -= 1;
        result
    }

    /// Parses text that had to be cut out first, which began on line `first_line`.
    fn parse_apart<T>(
        &self,
        text: &str,
        first_line: usize,
        parse: fn(&mut Parser) -> Result<T>,
    ) -> Result<T> {
        let mut lines = text.lines();
        let mut parser = Parser::new(&mut lines);
        parser.line = first_line - 1;
        parser.depth = self.depth;
        parser.nested(parse)
    }
}
