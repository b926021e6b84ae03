//! Looks things up in a class file's constant pool, and checks them as it does.

use anyhow::{Result, bail, ensure};
use dex::Mutf8;
use dex::opcodes::*;
use noak::reader::cpool::{self, ConstantPool, Index, Item, MethodKind};

use crate::class::Constant;
use crate::names::{Arena, Member, Name, is_method_descriptor, is_type};

pub struct Pool<'a, 'file> {
    pub arena: &'a Arena,
    pub items: &'file ConstantPool<'a>,
}

impl<'a> Pool<'a, '_> {
    pub fn text(&self, index: Index<cpool::Utf8<'_>>) -> Result<Name<'a>> {
        self.text_at(index.as_u16())
    }

    pub fn text_at(&self, index: u16) -> Result<Name<'a>> {
        let text: &cpool::Utf8 = self.items.get(Index::new(index)?)?;
        Ok(Mutf8(text.content.as_bytes()))
    }

    pub fn type_at(&self, index: u16) -> Result<Name<'a>> {
        checked_type(self.text_at(index)?)
    }

    pub fn method_descriptor(&self, index: Index<cpool::Utf8<'a>>) -> Result<Name<'a>> {
        let text = self.text(index)?;
        ensure!(is_method_descriptor(text), "{text:?} describes no method");
        Ok(text)
    }

    /// A class's descriptor. The pool has that for an array, and a bare name for any other.
    pub fn class(&self, index: Index<cpool::Class<'a>>) -> Result<Name<'a>> {
        let name = self.text(self.items.get(index)?.name)?;
        checked_type(match name.0 {
            [b'[', ..] => name,
            bare => self.arena.join(&[b"L", bare, b";"]),
        })
    }

    /// A method's name and descriptor.
    pub fn signature(&self, index: Index<cpool::NameAndType<'a>>) -> Result<(Name<'a>, Name<'a>)> {
        let pair = self.items.get(index)?;
        let descriptor = self.method_descriptor(pair.descriptor)?;
        Ok((self.text(pair.name)?, descriptor))
    }

    pub fn field(&self, index: u16) -> Result<&'a Member<'a>> {
        let field: &cpool::FieldRef = self.items.get(Index::new(index)?)?;
        let pair = self.items.get(field.name_and_type)?;
        let (class, name) = (self.class(field.class)?, self.text(pair.name)?);
        let descriptor = self.type_at(pair.descriptor.as_u16())?;
        Ok(self.arena.member(class, name, descriptor))
    }

    pub fn method(&self, index: u16) -> Result<&'a Member<'a>> {
        let (class, pair) = match self.items.get(Index::new(index)?)? {
            Item::MethodRef(method) => (method.class, method.name_and_type),
            Item::InterfaceMethodRef(method) => (method.class, method.name_and_type),
            _ => bail!("constant {index} is no method"),
        };
        let (name, descriptor) = self.signature(pair)?;
        Ok(self.arena.member(self.class(class)?, name, descriptor))
    }

    pub fn constant(&self, index: u16) -> Result<Constant<'a>> {
        Ok(match self.items.get(Index::new(index)?)? {
            Item::Integer(int) => Constant::Number(b'I', int.value.into()),
            Item::Long(long) => Constant::Number(b'J', long.value),
            Item::Float(float) => Constant::Number(b'F', (float.value.to_bits() as i32).into()),
            Item::Double(double) => Constant::Number(b'D', double.value.to_bits() as i64),
            Item::String(string) => Constant::String(self.text(string.string)?),
            Item::Class(_) => Constant::Class(self.class(Index::new(index)?)?),
            Item::MethodType(it) => Constant::MethodType(self.method_descriptor(it.descriptor)?),
            Item::MethodHandle(handle) => self.handle(handle)?,
            Item::Dynamic(dynamic) => Constant::Dynamic(dynamic.bootstrap_method_attr),
            _ => bail!("constant {index} is no value"),
        })
    }

    fn handle(&self, handle: &cpool::MethodHandle) -> Result<Constant<'a>> {
        let opcode = match handle.kind {
            MethodKind::GetField => IGET,
            MethodKind::PutField => IPUT,
            MethodKind::GetStatic => SGET,
            MethodKind::PutStatic => SPUT,
            MethodKind::InvokeVirtual => INVOKE_VIRTUAL,
            MethodKind::InvokeStatic => INVOKE_STATIC,
            MethodKind::InvokeSpecial => INVOKE_DIRECT,
            MethodKind::InvokeInterface => INVOKE_INTERFACE,
            MethodKind::NewInvokeSpecial => NEW_INSTANCE,
        };
        let member = match opcode {
            IGET..=SPUT => self.field(handle.reference.as_u16())?,
            _ => self.method(handle.reference.as_u16())?,
        };
        Ok(Constant::Handle(opcode, member))
    }
}

pub fn checked_type(descriptor: Name) -> Result<Name> {
    ensure!(is_type(descriptor), "{descriptor:?} is no type");
    Ok(descriptor)
}
