//! A method, and what is done before its first call. Android: `ArtMethod`.

use super::{Class, DexCache};
use crate::Thread;
use crate::exceptions::*;
use crate::heap::Slot;
use crate::natives::Native;
use alloc::{string::String, vec::Vec};
use core::fmt;
use core::sync::atomic::{AtomicBool, Ordering::Relaxed};
use dex::class::Member;
use dex::code::{Code, CodeHeader};
use dex::{Mutf8, Signature, access, descriptor, opcodes};

/// The `vtable_index` of a direct method, and of an interface's.
pub const NOT_IN_VTABLE: u16 = u16::MAX;

/// A method or a constructor. It prints as `int java.lang.String.indexOf(int)`.
pub struct Method {
    pub(crate) class: Slot<Class>,
    /// The file that has its name and its code. A proxy's method borrows its interface's.
    pub(crate) dex: &'static DexCache,
    /// Its code, once a call need only push a frame. For a static method, that is not until its
    /// class is initialised. Android: `entry_point_from_quick_compiled_code_`.
    pub(crate) entry: Slot<CodeHeader>,
    /// The same, if Rust does its work.
    pub(crate) native: Slot<Native>,
    /// Its row in the file's methods.
    pub(crate) index: u32,
    pub(crate) access: u32,
    /// The offset of its code, or 0. A proxy's method has its number in the proxy's list here.
    pub(crate) code: u32,
    pub(crate) vtable_index: u16,
    /// Where it is among its class's methods.
    pub(crate) place: u16,
    pub(crate) is_proxy: bool,
    is_checked: AtomicBool,
}

/// What a call of a method runs.
pub enum Body {
    Bytecode(&'static CodeHeader),
    Native(&'static Native),
}

impl Method {
    pub(super) fn new(dex: &'static DexCache, member: Member, place: u16) -> Self {
        Self {
            class: Slot::default(),
            dex,
            entry: Slot::default(),
            native: Slot::default(),
            index: member.index,
            access: member.access,
            code: member.code,
            vtable_index: NOT_IN_VTABLE,
            place,
            is_proxy: false,
            is_checked: AtomicBool::new(false),
        }
    }

    /// The class that declares it.
    #[inline]
    pub fn class(&self) -> &'static Class {
        self.class
            .get()
            .expect("it is set when the class is installed")
    }

    /// Its name, such as `toString` or `<init>`.
    pub fn name(&self) -> Mutf8<'static> {
        self.dex.file.string(self.id().name)
    }

    #[inline]
    fn id(&self) -> dex::MethodId {
        self.dex.file.methods[self.index as usize]
    }

    pub(crate) fn signature(&self) -> Signature<'static, 'static> {
        self.dex.file.signature(self.id().proto)
    }

    /// Whether it is called with no object.
    #[inline(always)]
    pub fn is_static(&self) -> bool {
        self.access & access::STATIC != 0
    }

    /// Whether anyone may call it.
    pub fn is_public(&self) -> bool {
        self.access & access::PUBLIC != 0
    }

    /// `None` if it is abstract or native, or if its code is damaged.
    pub(crate) fn bytecode(&self) -> Option<Code<'static>> {
        let has_code = self.code != 0 && !self.is_proxy;
        has_code.then(|| self.dex.file.code(self.code).ok())?
    }

    /// Whether all that it does is return. An empty `finalize` is not worth a finalizer.
    pub(super) fn is_empty(&self) -> bool {
        self.bytecode()
            .is_some_and(|code| code.units == [opcodes::RETURN_VOID.into()])
    }

    /// Describes the methods that have its name and signature.
    pub(super) fn wanted(&self) -> Wanted {
        Wanted::new(self.dex, self.index)
    }
}

impl fmt::Display for Method {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(&self.wanted().pretty(self.class().descriptor))
    }
}

/// A name and a signature to look for.
pub struct Wanted {
    dex: &'static DexCache,
    name_index: u32,
    pub name: Mutf8<'static>,
    pub signature: Signature<'static, 'static>,
}

impl Wanted {
    /// Those of a row in a file's methods.
    pub fn new(dex: &'static DexCache, index: u32) -> Self {
        let id = dex.file.methods[index as usize];
        Self {
            dex,
            name_index: id.name,
            name: dex.file.string(id.name),
            signature: dex.file.signature(id.proto),
        }
    }

    /// Finds it among methods that are sorted by name.
    pub fn among(&self, methods: &'static [Method]) -> Option<&'static Method> {
        // A file's strings are sorted too, so within one file the indices are as good as the text.
        let order = |method: &Method| {
            if core::ptr::eq(method.dex, self.dex) {
                method.id().name.cmp(&self.name_index)
            } else {
                method.name().cmp(&self.name)
            }
        };
        let first = methods.partition_point(|method| order(method).is_lt());
        let mut overloads = methods[first..]
            .iter()
            .take_while(|method| order(method).is_eq());
        overloads.find(|method| method.signature() == self.signature)
    }

    /// As a member of the class with this descriptor.
    pub fn pretty(&self, class: Mutf8) -> String {
        let pretty = |index: u32| descriptor::pretty(self.dex.file.descriptor(index));
        let parameters: Vec<_> = self
            .signature
            .parameters()
            .iter()
            .map(|&index| pretty(index.into()))
            .collect();
        let (result, class) = (
            pretty(self.signature.return_type()),
            descriptor::pretty(class),
        );
        alloc::format!("{result} {class}.{}({})", self.name, parameters.join(", "))
    }
}

impl Class {
    /// The methods with this name that it declares itself.
    pub(crate) fn methods_named(&self, name: Mutf8) -> impl Iterator<Item = &'static Method> {
        let (direct, virtuals) = self.methods.split_at(self.direct_count);
        [direct, virtuals].into_iter().flat_map(move |methods| {
            let first = methods.partition_point(|method| method.name() < name);
            methods[first..]
                .iter()
                .take_while(move |method| method.name() == name)
        })
    }
}

impl Thread {
    /// Makes a method ready to be called, and opens the quick way to it if that is now safe.
    pub(crate) fn prepare(&mut self, method: &'static Method) -> Outcome<Body> {
        if let Some(code) = method.entry.get() {
            return Ok(Body::Bytecode(code));
        }
        let class = method.class();
        if method.is_static() {
            self.initialize(class)?;
        }
        // While this thread runs the initialiser, others must go on coming here, to wait for it.
        let is_open = !method.is_static() || class.is_initialized();
        let native = method.native.get().or_else(|| self.vm.find_native(method));
        if let Some(native) = native.filter(|_| is_open) {
            method.native.set(native);
        }
        if method.access & access::ABSTRACT != 0 {
            return Err(self.throw(
                ABSTRACT_METHOD,
                format_args!("abstract method \"{method}\""),
            ));
        }
        if method.access & access::NATIVE != 0 || method.is_proxy {
            let missing = || {
                self.throw(
                    UNSATISFIED_LINK,
                    format_args!("No implementation found for {method}"),
                )
            };
            return native.map(Body::Native).ok_or_else(missing);
        }
        let code = self.checked_code(method)?;
        if is_open && native.is_none() {
            method.entry.set(code);
        }
        Ok(Body::Bytecode(code))
    }

    fn checked_code(&mut self, method: &'static Method) -> Outcome<&'static CodeHeader> {
        let (file, location) = (&method.dex.file, &method.dex.location);
        let Some(code) = method.bytecode() else {
            let message = format_args!("{method} in {location}: its code is missing or cut short");
            return Err(self.throw(CLASS_FORMAT, message));
        };
        if !method.is_checked.load(Relaxed) {
            dex::check::check_method(file, &code, method.signature(), method.is_static()).map_err(
                |flaw| {
                    let message =
                        format_args!("{method} in {location}: [{:#x}] {}", flaw.pc, flaw.what);
                    self.throw(VERIFY, message)
                },
            )?;
            crate::interpreter::touch_lines(method, &code);
            method.is_checked.store(true, Relaxed);
        }
        Ok(code.header)
    }
}
