//! The grammar of lists, pipelines and commands.

use super::{Parser, Result};
use crate::language::syntax::{
    AndOr, Command, Kind, List, Modifier, Part, Pipeline, Redirect, When, Word, is_name,
    name_length,
};
use alloc::{boxed::Box, format, rc::Rc, string::String, vec, vec::Vec};

/// The keywords that end a list.
const CLOSERS: [&str; 8] = ["then", "elif", "else", "fi", "do", "done", "esac", "}"];

impl Parser<'_> {
    /// A list that ends with the line.
    pub(super) fn one_line(&mut self) -> Result<List> {
        let mut list = List::new();
        let mut separated = true;
        while !self.eat_newline()? && self.peek().is_some() {
            if !separated {
                return Err(self.unexpected());
            }
            separated = self.list_item(&mut list)?;
        }
        Ok(list)
    }

    /// A list inside something else, up to whatever closes it.
    pub(super) fn list(&mut self) -> Result<List> {
        let mut list = List::new();
        loop {
            self.skip_newlines()?;
            let rest = self.rest();
            let closed = rest.is_empty() || rest.starts_with(')') || rest.starts_with(";;");
            if closed || CLOSERS.contains(&self.peek_token()) {
                return Ok(list);
            }
            if !self.list_item(&mut list)? && !self.eat_newline()? {
                return Ok(list);
            }
        }
    }

    /// A list that may not be empty.
    fn body(&mut self) -> Result<List> {
        let list = self.list()?;
        if list.is_empty() {
            return Err(self.unexpected());
        }
        Ok(list)
    }

    fn body_until(&mut self, closer: &str) -> Result<List> {
        let list = self.body()?;
        self.expect(closer)?;
        Ok(list)
    }

    /// Adds one item to `list`, and says whether a `;` or `&` followed it.
    fn list_item(&mut self, list: &mut List) -> Result<bool> {
        let mut pipelines = vec![(When::Always, self.pipeline()?)];
        loop {
            let when = if self.eat_operator("&&") {
                When::Succeeded
            } else if self.eat_operator("||") {
                When::Failed
            } else {
                break;
            };
            self.skip_newlines()?;
            pipelines.push((when, self.pipeline()?));
        }
        let background = self.eat("&");
        list.push(AndOr {
            pipelines,
            background,
        });
        Ok(background || (!self.rest().starts_with(";;") && self.eat(";")))
    }

    fn pipeline(&mut self) -> Result<Pipeline> {
        let timed = self.eat_keyword("time");
        let negated = self.eat_keyword("!");
        let mut commands = vec![self.nested(Self::command)?];
        while !self.rest().starts_with("||") && self.eat("|") {
            self.skip_newlines()?;
            commands.push(self.nested(Self::command)?);
        }
        Ok(Pipeline {
            timed,
            negated,
            commands,
        })
    }

    fn command(&mut self) -> Result<Command> {
        if CLOSERS.contains(&self.peek_token()) {
            return Err(self.unexpected());
        }
        let line = self.line;
        let mut redirects = Vec::new();
        let kind = match self.compound()? {
            Some(kind) => kind,
            None => self.simple(&mut redirects)?,
        };
        while self.redirect(&mut redirects)? {}
        Ok(Command {
            kind,
            redirects,
            line,
        })
    }

    fn compound(&mut self) -> Result<Option<Kind>> {
        Ok(Some(if self.eat("((") {
            Kind::Arithmetic(self.arithmetic()?)
        } else if self.eat("(") {
            Kind::Subshell(self.body_until(")")?)
        } else if self.eat_keyword("{") {
            Kind::Group(self.body_until("}")?)
        } else if self.eat_keyword("[[") {
            self.conditional()?
        } else if self.eat_keyword("if") {
            self.if_clause()?
        } else if self.eat_keyword("while") {
            self.loop_clause(false)?
        } else if self.eat_keyword("until") {
            self.loop_clause(true)?
        } else if self.eat_keyword("for") {
            self.for_clause()?
        } else if self.eat_keyword("case") {
            self.case_clause()?
        } else if self.eat_keyword("function") || self.at_function() {
            self.function()?
        } else {
            return Ok(None);
        }))
    }

    fn simple(&mut self, redirects: &mut Vec<Redirect>) -> Result<Kind> {
        let (mut assignments, mut words) = (Vec::new(), Vec::new());
        loop {
            if self.redirect(redirects)? {
                continue;
            }
            let length = name_length(self.rest());
            if words.is_empty() && length > 0 && self.rest()[length..].starts_with('=') {
                let name = self.take(length);
                self.eat("=");
                assignments.push((name, self.word()?.unwrap_or_default()));
            } else if let Some(word) = self.word()? {
                words.push(word);
            } else if assignments.is_empty() && words.is_empty() && redirects.is_empty() {
                return Err(self.unexpected());
            } else {
                return Ok(Kind::Simple(assignments, words));
            }
        }
    }

    fn if_clause(&mut self) -> Result<Kind> {
        let mut branches = vec![(self.body_until("then")?, self.body()?)];
        while self.eat_keyword("elif") {
            branches.push((self.body_until("then")?, self.body()?));
        }
        let mut otherwise = List::new();
        if self.eat_keyword("else") {
            otherwise = self.body()?;
        }
        self.expect("fi")?;
        Ok(Kind::If(branches, otherwise))
    }

    fn loop_clause(&mut self, until: bool) -> Result<Kind> {
        Ok(Kind::Loop {
            until,
            condition: self.body_until("do")?,
            body: self.body_until("done")?,
        })
    }

    fn for_clause(&mut self) -> Result<Kind> {
        let name = self.name()?;
        if !is_name(&name) {
            return Err(self.error(format!("'{name}' cannot name a variable")));
        }
        self.skip_newlines()?;
        let mut words = Vec::new();
        if self.eat_keyword("in") {
            self.skip_blanks();
            while let Some(word) = self.word()? {
                words.push(word);
                self.skip_blanks();
            }
        } else {
            let arguments = Part::Parameter("@".into(), Box::new(Modifier::None));
            words.push(vec![Part::DoubleQuoted(vec![arguments])]);
        }
        self.eat_operator(";");
        self.skip_newlines()?;
        self.expect("do")?;
        Ok(Kind::For(name, words, self.body_until("done")?))
    }

    fn case_clause(&mut self) -> Result<Kind> {
        let subject = self.required_word()?;
        self.skip_newlines()?;
        self.expect("in")?;
        let mut arms = Vec::new();
        loop {
            self.skip_newlines()?;
            if self.peek_token() == "esac" {
                break;
            }
            self.eat("(");
            let mut patterns = vec![self.required_word()?];
            while self.eat_operator("|") {
                patterns.push(self.required_word()?);
            }
            self.expect(")")?;
            arms.push((patterns, self.list()?));
            if !self.eat_operator(";;") {
                break;
            }
        }
        self.expect("esac")?;
        Ok(Kind::Case(subject, arms))
    }

    /// Between `[[` and `]]`, the shell's operators are words of the test.
    fn conditional(&mut self) -> Result<Kind> {
        let mut words: Vec<Word> = Vec::new();
        loop {
            self.skip_newlines()?;
            if self.eat_keyword("]]") {
                return Ok(Kind::Conditional(words));
            }
            let mut operators = ["&&", "||", "(", ")", "<", ">"].into_iter();
            words.push(match operators.find(|operator| self.eat(operator)) {
                Some(operator) => vec![Part::Bare(operator.into())],
                None => self.required_word()?,
            });
        }
    }

    fn at_function(&mut self) -> bool {
        let name = self.peek_token();
        let length = name.len();
        let plain = length > 0 && !name.contains(['=', '$', '\'', '"', '`', '\\']);
        plain && self.rest()[length..].trim_start().starts_with('(')
    }

    fn function(&mut self) -> Result<Kind> {
        let name = self.name()?;
        if self.eat_operator("(") {
            self.expect(")")?;
        }
        self.skip_newlines()?;
        Ok(Kind::Function(name, Rc::new(self.nested(Self::command)?)))
    }

    fn name(&mut self) -> Result<String> {
        match self.peek_token().len() {
            0 => Err(self.unexpected()),
            length => Ok(self.take(length)),
        }
    }
}
