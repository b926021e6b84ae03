//! Class loaders: where a class of some name is looked for. Android: `ClassLinker::FindClass`.
//!
//! A loader asks its parent first, and the boot class path is the parent of all. So an app can
//! never replace a class of the platform.

use super::{Class, DexCache, DexSource};
use crate::exceptions::{CLASS_NOT_FOUND, NO_CLASS_DEF_FOUND};
use crate::{Outcome, Ref, Thread, Vm};
use alloc::{boxed::Box, string::String, vec::Vec};
use dex::class::ClassDef;
use dex::{Mutf8, descriptor};
use hashbrown::HashMap;
use sys::sync::Mutex;

/// The loaders whose `loadClass` the machine knows, and so need not run.
const PLAIN_LOADERS: [&str; 3] = [
    "Ldalvik/system/PathClassLoader;",
    "Ldalvik/system/DexClassLoader;",
    "Ldalvik/system/InMemoryDexClassLoader;",
];

/// How long a chain of parents is walked here.
const DEEPEST_CHAIN: usize = 32;

/// The machine's side of a `java.lang.ClassLoader`.
#[derive(Default)]
pub struct Loader {
    pub id: u32,
    /// `None` for the boot class path.
    pub object: Option<Ref>,
    files: Mutex<Vec<&'static DexCache>>,
    /// The classes that it has defined, and those that its Java code has found elsewhere.
    classes: Mutex<HashMap<Mutf8<'static>, &'static Class>>,
}

impl Loader {
    /// Adds a file to the end of its path.
    pub fn add(&'static self, source: DexSource) -> Result<(), String> {
        let file = Box::leak(Box::new(DexCache::new(source, self)?));
        self.files.lock().push(file);
        Ok(())
    }

    pub fn loaded<'a>(&self, descriptor: Mutf8<'a>) -> Option<&'static Class> {
        let classes: &HashMap<Mutf8<'a>, &'static Class> = &self.classes.lock();
        classes.get(&descriptor).copied()
    }

    /// Two threads may define one class at once. The first to come here wins, and both use that.
    pub(super) fn remember(&self, class: &'static Class) -> &'static Class {
        self.classes.lock().entry(class.descriptor).or_insert(class)
    }

    pub fn has_definition(&self, descriptor: Mutf8) -> bool {
        self.definition(descriptor).is_some()
    }

    fn definition(&self, descriptor: Mutf8) -> Option<(&'static DexCache, &'static ClassDef)> {
        let files = self.files.lock();
        files
            .iter()
            .find_map(|&dex| Some((dex, dex.find_definition(descriptor)?)))
    }
}

impl Vm {
    /// The side of a `ClassLoader` that is ours. `null` stands for the boot class path.
    pub(crate) fn loader_for(&self, object: Option<Ref>) -> &'static Loader {
        let is_boot = |&object: &Ref| self.is_boot_class(object, &["Ljava/lang/BootClassLoader;"]);
        let Some(object) = object.filter(|object| !is_boot(object)) else {
            return self.classes.boot;
        };
        let (memory, field) = (&self.heap.memory, self.known().loader_id);
        let mut loaders = self.classes.loaders.lock();
        // A clone of a loader has the original's id.
        let known = loaders.get(memory.load(object, field) as usize);
        if let Some(loader) = known.filter(|loader| loader.object == Some(object)) {
            return loader;
        }
        let loader = Box::leak(Box::new(Loader {
            id: loaders.len() as u32,
            object: Some(object),
            ..Loader::default()
        }));
        loaders.push(loader);
        memory.store(object, field, loader.id);
        loader
    }

    fn is_boot_class(&self, object: Ref, descriptors: &[&str]) -> bool {
        let class = self.class_of(object);
        class.loader.object.is_none() && descriptors.iter().any(|name| class.descriptor == *name)
    }

    /// A loader and its parents, from the boot class path down, if all of them are plain.
    fn plain_chain(&self, mut loader: &'static Loader) -> Option<Vec<&'static Loader>> {
        let mut chain = Vec::with_capacity(4);
        while let Some(object) = loader.object {
            if !self.is_boot_class(object, &PLAIN_LOADERS) || chain.len() == DEEPEST_CHAIN {
                return None;
            }
            chain.insert(0, loader);
            loader = self.loader_for(
                self.heap
                    .memory
                    .reference(object, self.known().loader_parent),
            );
        }
        chain.insert(0, loader);
        Some(chain)
    }
}

impl Thread {
    /// A class of the platform, by its descriptor.
    pub fn find_boot_class(&mut self, descriptor: &str) -> Outcome<&'static Class> {
        self.link_class(self.vm.classes.boot, descriptor.into())
    }

    /// Finds a class that code depends on. If it is absent, that is an error in the program.
    pub(crate) fn link_class(
        &mut self,
        loader: &'static Loader,
        descriptor: Mutf8,
    ) -> Outcome<&'static Class> {
        let thrown = match self.find_class(loader, descriptor) {
            Err(thrown) if self.is_thrown(thrown, CLASS_NOT_FOUND) => thrown,
            other => return other,
        };
        let message = format_args!("Failed resolution of: {descriptor}");
        Err(self.throw_because(NO_CLASS_DEF_FOUND, message, thrown))
    }

    /// Finds a class as `loader` sees it, or throws `ClassNotFoundException`.
    pub(crate) fn find_class(
        &mut self,
        loader: &'static Loader,
        descriptor: Mutf8,
    ) -> Outcome<&'static Class> {
        let element = descriptor::element_of(descriptor);
        let dimensions = descriptor.0.len() - element.0.len();
        let is_primitive = element.0.len() == 1;
        let loader = if is_primitive {
            self.vm.classes.boot
        } else {
            loader
        };
        let found = match loader.loaded(element) {
            None => self.search(loader, element)?,
            loaded => loaded,
        };
        let Some(class) = found else {
            return Err(self.throw(CLASS_NOT_FOUND, descriptor::pretty(element)));
        };
        (0..dimensions).try_fold(class, |class, _| self.array_class(class))
    }

    fn search(
        &mut self,
        loader: &'static Loader,
        descriptor: Mutf8,
    ) -> Outcome<Option<&'static Class>> {
        for loader in self.vm.plain_chain(loader).unwrap_or_default() {
            if let Some(class) = self.find_own(loader, descriptor)? {
                return Ok(Some(class));
            }
        }
        // Even a plain loader is asked now, as only it can say where it looked and what was
        // damaged.
        self.ask_java(loader, descriptor)
    }

    /// Looks in one loader's own files, and not in its parent's.
    pub(crate) fn find_own(
        &mut self,
        loader: &'static Loader,
        descriptor: Mutf8,
    ) -> Outcome<Option<&'static Class>> {
        if let Some(class) = loader.loaded(descriptor) {
            return Ok(Some(class));
        }
        let definition = loader.definition(descriptor);
        definition
            .map(|(dex, class)| self.define_class(dex, class))
            .transpose()
    }

    fn ask_java(
        &mut self,
        loader: &'static Loader,
        descriptor: Mutf8,
    ) -> Outcome<Option<&'static Class>> {
        let Some(object) = loader.object else {
            return Ok(None);
        };
        self.scope(|thread| {
            let name = thread.new_string_from(Mutf8(&descriptor::to_name(descriptor)))?;
            let signature = "(Ljava/lang/String;)Ljava/lang/Class;";
            let mirror = thread.call_virtual(object, "loadClass", signature, &[name.into()])?;
            let class = mirror
                .object()
                .and_then(|mirror| thread.vm.class_in(mirror));
            // It must give the same class for this name from now on, whatever its code would do.
            Ok(class
                .filter(|class| class.descriptor == descriptor)
                .map(|class| loader.remember(class)))
        })
    }
}
