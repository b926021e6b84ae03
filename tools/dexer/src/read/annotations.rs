//! Reads annotations. `noak` could, but it would follow their nesting until the stack ends.

use anyhow::{Context, Result, bail, ensure};

use super::pool::Pool;
use crate::class::{Annotation, Annotations, Constant, Value, Visibility};

/// How deep arrays and annotations may lie in each other. The `dex` crate reads 32 levels.
const MAX_NESTING: usize = 28;

/// What is left to read of an attribute.
pub struct Reader<'a, 'pool> {
    pub pool: &'pool Pool<'a, 'pool>,
    pub rest: &'a [u8],
}

impl<'a> Reader<'a, '_> {
    pub fn annotations(&mut self, visibility: Visibility) -> Result<Annotations<'a>> {
        let count = self.number()?;
        let mut next = || Ok((visibility, self.annotation(0)?));
        (0..count).map(|_| next()).collect()
    }

    /// Adds to the annotations of each parameter.
    pub fn parameters(&mut self, all: &mut Vec<Annotations<'a>>, of: Visibility) -> Result<()> {
        let count = usize::from(self.byte()?);
        all.resize_with(count.max(all.len()), Vec::new);
        for parameter in &mut all[..count] {
            parameter.extend(self.annotations(of)?);
        }
        Ok(())
    }

    fn annotation(&mut self, depth: usize) -> Result<Annotation<'a>> {
        let class = self.pool.type_at(self.number()?)?;
        let mut elements = Vec::new();
        for _ in 0..self.number()? {
            elements.push((self.pool.text_at(self.number()?)?, self.value(depth + 1)?));
        }
        Ok(Annotation { class, elements })
    }

    pub fn value(&mut self, depth: usize) -> Result<Value<'a>> {
        ensure!(
            depth <= MAX_NESTING,
            "its annotations nest over {MAX_NESTING} deep"
        );
        let pool = self.pool;
        Ok(match self.byte()? {
            letter if b"ZBCSIJFD".contains(&letter) => match pool.constant(self.number()?)? {
                Constant::Number(_, bits) => Value::Primitive(letter, bits),
                _ => bail!("a number in an annotation is none"),
            },
            b's' => Value::String(pool.text_at(self.number()?)?),
            b'c' => match pool.text_at(self.number()?)? {
                void if void == "V" => Value::Type(void),
                other => Value::Type(super::pool::checked_type(other)?),
            },
            b'e' => {
                let class = pool.type_at(self.number()?)?;
                let name = pool.text_at(self.number()?)?;
                Value::Enum(pool.arena.member(class, name, class))
            }
            b'@' => Value::Annotation(self.annotation(depth)?),
            b'[' => {
                let values = (0..self.number()?).map(|_| self.value(depth + 1));
                Value::Array(values.collect::<Result<_>>()?)
            }
            tag => bail!("an annotation has a value with the unknown tag {tag}"),
        })
    }

    fn byte(&mut self) -> Result<u8> {
        let byte = self.rest.split_off_first().copied();
        byte.context("an annotation is cut short")
    }

    fn number(&mut self) -> Result<u16> {
        Ok(u16::from_be_bytes([self.byte()?, self.byte()?]))
    }
}
