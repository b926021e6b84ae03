//! What a class file declares, and what it refers to.

use std::collections::BTreeMap;
use std::path::Path;

use anyhow::{Context, Result};
use noak::reader::cpool::{self, Index, Item};

/// The bytes of classes and resources, by paths such as `java/lang/Object.class`.
pub type Files = BTreeMap<String, Vec<u8>>;

/// All files under a folder. A link that leads nowhere is left out.
pub fn read_folder(folder: &Path) -> Result<Files> {
    let mut files = Files::new();
    for entry in walkdir::WalkDir::new(folder) {
        let path = entry?.into_path();
        if path.is_file() {
            let name = path.strip_prefix(folder)?.to_string_lossy().into_owned();
            files.insert(name, std::fs::read(&path)?);
        }
    }
    Ok(files)
}

/// The Java files under a folder, without what editors and file managers leave there.
pub fn read_sources(folder: &Path) -> Result<Files> {
    let mut files = read_folder(folder)?;
    let is_hidden = |path: &str| path.split('/').any(|name| name.starts_with('.'));
    files.retain(|path, _| path.ends_with(".java") && !is_hidden(path));
    Ok(files)
}

/// A field or a method.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct Member {
    pub name: String,
    pub descriptor: String,
}

#[derive(Default)]
pub struct Class {
    /// Its superclass and interfaces.
    pub supertypes: Vec<String>,
    pub members: Vec<Member>,
    /// The classes that its code and its attributes name.
    pub used_classes: Vec<String>,
    /// The members that it uses, each with the class that it names them by.
    pub used_members: Vec<(String, Member)>,
}

/// The classes among `files`, by names such as `java/lang/Object`.
pub fn parse_all(files: &Files) -> Result<BTreeMap<&str, Class>> {
    let mut classes = BTreeMap::new();
    for (path, bytes) in files {
        if let Some(name) = path.strip_suffix(".class") {
            classes.insert(name, parse(bytes).with_context(|| path.clone())?);
        }
    }
    Ok(classes)
}

fn parse(bytes: &[u8]) -> Result<Class> {
    let file = noak::reader::Class::new(bytes)?;
    let pool = file.pool();
    let text = |index: Index<cpool::Utf8>| -> Result<String> {
        Ok(String::from_utf8_lossy(pool.get(index)?.content.as_bytes()).into())
    };
    let class_name = |index: Index<cpool::Class>| text(pool.get(index)?.name);
    let member = |name, descriptor| -> Result<Member> {
        let (name, descriptor) = (text(name)?, text(descriptor)?);
        Ok(Member { name, descriptor })
    };

    let mut class = Class::default();
    for supertype in file
        .super_class()
        .map(Ok)
        .into_iter()
        .chain(file.interfaces())
    {
        class.supertypes.push(class_name(supertype?)?);
    }
    for field in file.fields() {
        let field = field?;
        class
            .members
            .push(member(field.name(), field.descriptor())?);
    }
    for method in file.methods() {
        let method = method?;
        class
            .members
            .push(member(method.name(), method.descriptor())?);
    }
    for item in pool.iter() {
        let (owner, used) = match item {
            Item::FieldRef(used) => (used.class, used.name_and_type),
            Item::MethodRef(used) => (used.class, used.name_and_type),
            Item::InterfaceMethodRef(used) => (used.class, used.name_and_type),
            Item::Class(used) => {
                class.used_classes.push(text(used.name)?);
                continue;
            }
            _ => continue,
        };
        let used = pool.get(used)?;
        let used = (class_name(owner)?, member(used.name, used.descriptor)?);
        class.used_members.push(used);
    }
    Ok(class)
}
