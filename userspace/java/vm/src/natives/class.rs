//! `Class` and the class loaders. Android: `java_lang_Class.cc`, `java_lang_VMClassLoader.cc`.

use super::Natives;
use crate::exceptions::*;
use crate::{Class, DexSource, Ref, Thread, natives};
use alloc::{string::String, vec::Vec};
use dex::{Mutf8, descriptor};

pub const NATIVES: &[Natives] = natives! {
    "Ljava/lang/Class;" {
        "accessFlags" => |_: &mut Thread, this: &'static Class| Ok(this.access as i32),
        "classForName" => class_for_name,
        "getComponentType" => |_: &mut Thread, this: &'static Class| Ok(this.component),
        "getInterfacesInternal" => get_interfaces,
        "getNameNative" => get_name,
        "getPrimitiveClass" => get_primitive_class,
        "getSuperclass" => get_superclass,
        "isAssignableFrom" => is_assignable_from,
        "isInstance" => is_instance,
        "isPrimitive" => |_: &mut Thread, this: &'static Class| Ok(this.letter() != b'L'),
    }
    "Ljava/lang/VMClassLoader;" {
        "addDexBytes" => add_dex_bytes,
        "addDexPath" => add_dex_path,
        "defineFromPath" => define_from_path,
        "findLoadedClass" => find_loaded_class,
    }
};

fn get_name(thread: &mut Thread, this: &'static Class) -> Outcome<Ref> {
    let name = thread.new_string_from(Mutf8(&descriptor::to_name(this.descriptor)))?;
    // Programs compare these with `==`.
    Ok(thread.vm.intern(name, false))
}

fn get_superclass(_: &mut Thread, this: &'static Class) -> Outcome<Option<&'static Class>> {
    Ok(this.superclass.filter(|_| !this.is_interface()))
}

fn get_interfaces(thread: &mut Thread, this: &'static Class) -> Outcome<Ref> {
    new_classes(thread, &this.interfaces)
}

/// A `Class[]`.
pub fn new_classes(thread: &mut Thread, classes: &[&Class]) -> Outcome<Ref> {
    thread.new_objects("Ljava/lang/Class;", classes.iter(), |thread, class| {
        thread.mirror_of(class).map(Some)
    })
}

fn is_assignable_from(
    _: &mut Thread,
    this: &'static Class,
    other: &'static Class,
) -> Outcome<bool> {
    Ok(this.is_assignable_from(other))
}

fn is_instance(thread: &mut Thread, this: &'static Class, object: Option<Ref>) -> Outcome<bool> {
    Ok(object.is_some_and(|object| this.is_assignable_from(thread.vm.class_of(object))))
}

fn get_primitive_class(thread: &mut Thread, name: String) -> Outcome<Option<&'static Class>> {
    let row = descriptor::PRIMITIVES.iter().find(|row| row.1 == name);
    row.map(|(letter, _)| thread.find_boot_class(letter))
        .transpose()
}

/// The descriptor for a name such as `java.lang.String`, if it is one.
pub fn descriptor_for(thread: &Thread, name: Ref) -> Option<Vec<u8>> {
    descriptor::from_name(Mutf8(&thread.vm.string_encoded(name)))
}

fn class_for_name(
    thread: &mut Thread,
    name: Ref,
    initialize: bool,
    loader: Option<Ref>,
) -> Outcome<&'static Class> {
    let Some(descriptor) = descriptor_for(thread, name) else {
        let name = thread.vm.string_text(name);
        return Err(thread.throw(CLASS_NOT_FOUND, format_args!("Invalid name: {name}")));
    };
    let loader = thread.vm.loader_for(loader);
    let class = match thread.find_class(loader, Mutf8(&descriptor)) {
        // Programs read the name off the message. What the loader said becomes the cause.
        Err(cause) if loader.object.is_some() && thread.is_thrown(cause, CLASS_NOT_FOUND) => {
            let name = thread.vm.string_text(name);
            return Err(thread.throw_because(CLASS_NOT_FOUND, name, cause));
        }
        found => found?,
    };
    if initialize {
        thread.initialize(class)?;
    }
    Ok(class)
}

fn define_from_path(
    thread: &mut Thread,
    loader: Option<Ref>,
    name: Ref,
) -> Outcome<Option<&'static Class>> {
    let Some(descriptor) = descriptor_for(thread, name) else {
        return Ok(None);
    };
    thread.find_own(thread.vm.loader_for(loader), Mutf8(&descriptor))
}

fn find_loaded_class(
    thread: &mut Thread,
    loader: Option<Ref>,
    name: Ref,
) -> Outcome<Option<&'static Class>> {
    let loader = thread.vm.loader_for(loader);
    Ok(descriptor_for(thread, name).and_then(|descriptor| loader.loaded(Mutf8(&descriptor))))
}

fn add_dex_path(thread: &mut Thread, loader: Ref, path: String) -> Outcome<()> {
    let sources = thread.blocking(|| verified(DexSource::open(&path)?));
    add_all(thread, loader, sources)
}

fn add_dex_bytes(thread: &mut Thread, loader: Ref, array: Ref) -> Outcome<()> {
    let bytes = thread.read_array(array, 0, thread.vm.array_length(array) as i32)?;
    add_all(
        thread,
        loader,
        DexSource::all_in("InMemoryDexFile", bytes.leak()).and_then(verified),
    )
}

fn verified(sources: Vec<DexSource>) -> Result<Vec<DexSource>, String> {
    sources.into_iter().map(DexSource::verified).collect()
}

fn add_all(
    thread: &mut Thread,
    loader: Ref,
    sources: Result<Vec<DexSource>, String>,
) -> Outcome<()> {
    let added = sources.and_then(|sources| thread.vm.add_to_path(loader, sources));
    added.map_err(|why| thread.throw(IO, why))
}

impl crate::Vm {
    /// Adds files to the end of a `ClassLoader`'s path.
    pub fn add_to_path(&self, loader: Ref, sources: Vec<DexSource>) -> Result<(), String> {
        let loader = self.loader_for(Some(loader));
        sources
            .into_iter()
            .try_for_each(|source| loader.add(source))
    }
}

impl Thread {
    /// Finds a class by a name such as `org.example.Main`, as a `ClassLoader` sees it.
    pub fn class_for_name(&mut self, name: &str, loader: Option<Ref>) -> Outcome<&'static Class> {
        let name = self.new_string(name)?;
        class_for_name(self, name, false, loader)
    }
}
