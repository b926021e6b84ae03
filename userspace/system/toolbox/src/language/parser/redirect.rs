//! The grammar of redirections and here-documents.

use super::{Parser, Result, word::Place};
use crate::language::syntax::{Part, Redirect, Target, Word};
use alloc::{format, rc::Rc, string::String, vec, vec::Vec};
use core::{cell::OnceCell, mem};

/// Longer operators stand before those that they begin with.
const OPERATORS: [&str; 12] = [
    "<<<", "<<-", "<<", "<>", "<&", "<", ">>", ">&", ">|", ">", "&>>", "&>",
];

/// A `<<END` whose text begins on the next line.
pub(super) struct HereDocument {
    end: String,
    /// Quotes anywhere in `END` turn expansion off.
    literal: bool,
    strip_tabs: bool,
    text: Rc<OnceCell<Word>>,
}

impl Parser<'_> {
    /// Adds the redirection that stands here, if one does.
    pub(super) fn redirect(&mut self, redirects: &mut Vec<Redirect>) -> Result<bool> {
        self.skip_blanks();
        let rest = self.rest();
        let number = rest.chars().next().and_then(|c| c.to_digit(10));
        let digits = usize::from(number.is_some());
        let stands_here = |operator: &&str| {
            rest[digits..].starts_with(operator) && !(digits > 0 && operator.starts_with('&'))
        };
        let Some(operator) = OPERATORS.into_iter().find(stands_here) else {
            return Ok(false);
        };
        self.position += digits + operator.len();
        let mut word = self.required_word()?;
        let target = match operator {
            "<" => Target::Read(word),
            "<>" => Target::ReadWrite(word),
            "<&" | ">&" => Target::Duplicate(word),
            ">>" | "&>>" => Target::Append(word),
            "<<" | "<<-" => self.here_document(&word, operator == "<<-")?,
            "<<<" => {
                word.push(Part::Quoted("\n".into()));
                Target::Text(Rc::new(word.into()))
            }
            _ => Target::Write(word),
        };
        let fd = number.map_or(i32::from(!operator.starts_with('<')), |fd| fd as i32);
        redirects.push(Redirect { fd, target });
        if operator.starts_with('&') {
            let target = Target::Duplicate(vec![Part::Bare("1".into())]);
            redirects.push(Redirect { fd: 2, target });
        }
        Ok(true)
    }

    fn here_document(&mut self, end: &Word, strip_tabs: bool) -> Result<Target> {
        let text = Rc::new(OnceCell::new());
        let bad_end = || self.error("a here-document must end at a plain word".into());
        self.here_documents.push(HereDocument {
            end: unquoted(end).ok_or_else(bad_end)?,
            literal: !matches!(end.as_slice(), [Part::Bare(_)]),
            strip_tabs,
            text: text.clone(),
        });
        Ok(Target::Text(text))
    }

    /// Reads the text of each here-document that the line just ended has announced.
    pub(super) fn read_here_documents(&mut self) -> Result<()> {
        for document in mem::take(&mut self.here_documents) {
            let first_line = self.line + 1;
            let text = self.lines_of(&document)?;
            let word = if document.literal {
                vec![Part::Quoted(text)]
            } else {
                self.parse_apart(&text, first_line, |text| text.parts(Place::HereDocument))?
            };
            document.text.get_or_init(|| word);
        }
        Ok(())
    }

    fn lines_of(&mut self, document: &HereDocument) -> Result<String> {
        let mut text = String::new();
        loop {
            while document.strip_tabs && self.eat("\t") {}
            let length = self.rest().len();
            let line = self.take(length);
            match line.strip_suffix('\n') {
                Some(line) if line == document.end => return Ok(text),
                Some(_) => text += &line,
                None => {
                    let end = &document.end;
                    return Err(self.error(format!("no '{end}' ends the here-document")));
                }
            }
        }
    }
}

fn unquoted(word: &Word) -> Option<String> {
    let text_of = |part: &Part| match part {
        Part::Bare(text) | Part::Quoted(text) => Some(text.clone()),
        Part::DoubleQuoted(word) => unquoted(word),
        _ => None,
    };
    word.iter().map(text_of).collect()
}
