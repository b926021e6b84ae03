//! The classes that are in no file: primitive types, arrays and proxies.
//! Android: `ClassLinker::CreateArrayClass`, `CreateProxyClass`.

use super::{Class, Classes, Loader, Method, Shape};
use crate::Thread;
use crate::exceptions::*;
use alloc::{boxed::Box, vec::Vec};
use dex::class::Member;
use dex::{Mutf8, access, descriptor};

/// Nothing can extend them, and `new` cannot make one.
const CLOSED: u32 = access::FINAL | access::ABSTRACT;

impl Classes {
    pub(super) fn define_primitives(&self) {
        for (letter, _name) in descriptor::PRIMITIVES {
            let mut class = Class::blank(letter.into(), access::PUBLIC | CLOSED, self.boot, None);
            class.shape = Shape::Primitive;
            self.boot
                .remember(self.install(class).expect("these are the first classes"));
        }
    }
}

impl Thread {
    /// The class of arrays of `component`.
    pub fn array_class(&mut self, component: &'static Class) -> Outcome<&'static Class> {
        if let Some(class) = component.array.get() {
            return Ok(class);
        }
        let descriptor = [b"[", component.descriptor.0].concat();
        let dimensions = descriptor.len() - descriptor::element_of(component.descriptor).0.len();
        if component.letter() == b'V' || dimensions > descriptor::MAX_DIMENSIONS {
            return Err(self.throw(NO_CLASS_DEF_FOUND, Mutf8(&descriptor)));
        }
        let object = self.find_boot_class("Ljava/lang/Object;")?;
        let flags = component.access & access::PUBLIC | CLOSED;
        let mut class = Class::blank(
            Mutf8(descriptor.leak()),
            flags,
            component.loader,
            Some(object),
        );
        class.component = Some(component);
        class.interfaces = Box::new([
            self.find_boot_class("Ljava/lang/Cloneable;")?,
            self.find_boot_class("Ljava/io/Serializable;")?,
        ]);
        class.shape = match component.letter() {
            b'L' => Shape::ObjectArray,
            b'Z' | b'B' => Shape::PrimitiveArray { shift: 0 },
            b'C' | b'S' => Shape::PrimitiveArray { shift: 1 },
            b'I' | b'F' => Shape::PrimitiveArray { shift: 2 },
            _ => Shape::PrimitiveArray { shift: 3 },
        };
        Ok(component.array.set(self.link(class, Vec::new())?))
    }

    /// A subclass of `Proxy` that has each of `prototypes`, and passes its calls to the handler.
    pub(crate) fn define_proxy(
        &mut self,
        descriptor: Vec<u8>,
        loader: &'static Loader,
        interfaces: Vec<&'static Class>,
        prototypes: &[&'static Method],
    ) -> Outcome<&'static Class> {
        let proxy = self.find_boot_class("Ljava/lang/reflect/Proxy;")?;
        let flags = access::PUBLIC | access::FINAL;
        let mut class = Class::blank(Mutf8(descriptor.leak()), flags, loader, Some(proxy));
        class.interfaces = interfaces.into();
        if prototypes.len() >= usize::from(u16::MAX) {
            return Err(self.throw(ILLEGAL_ARGUMENT, "a proxy has too many methods"));
        }

        // Its constructor is `Proxy`'s own code, made public.
        let constructor =
            self.find_method(proxy, "<init>", "(Ljava/lang/reflect/InvocationHandler;)V")?;
        let like = |model: &Method, access, code| {
            let index = model.index;
            Method::new(
                model.dex,
                Member {
                    index,
                    access,
                    code,
                },
                0,
            )
        };
        let mut methods = alloc::vec![like(
            constructor,
            access::PUBLIC | access::CONSTRUCTOR,
            constructor.code
        )];
        class.direct_count = methods.len();

        methods.extend(
            (0..)
                .zip(prototypes)
                .map(|(number, prototype)| like(prototype, flags, number)),
        );
        methods[class.direct_count..].sort_by_key(Method::name);
        for (place, method) in (0..).zip(&mut methods).skip(class.direct_count) {
            method.place = place;
            method.is_proxy = true;
        }
        Ok(loader.remember(self.link(class, methods)?))
    }
}
