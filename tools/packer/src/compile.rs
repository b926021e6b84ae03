//! Gives each attribute its id and its typed value, and each resource that one names its place
//! in the table. Android: aapt2's `ManifestFixer` and `XmlReferenceLinker`.

use std::collections::BTreeMap;

use anyhow::Result;
use apk::attr::{self, Format};
use apk::chunk::Value;
use apk::xml::{Element, Name};

use crate::resources::{Definition, Entry, Resources};
use crate::text::{self, ANDROID_NAMESPACE, Attribute, Node, Place};
use crate::{Sources, binary, values};

/// Files, by their paths in the APK.
type Files = BTreeMap<String, Vec<u8>>;

struct Compiler<'a> {
    sources: &'a Sources,
    package: String,
    resources: Resources,
    files: Files,
    warnings: Vec<String>,
}

/// What compiling gives.
pub struct Compiled {
    /// The manifest, the table and the pictures.
    pub files: Files,
    pub warnings: Vec<String>,
}

/// Compiles the manifest, and each resource that it leads to.
pub fn compile(sources: &Sources) -> Result<Compiled> {
    let root = text::parse(&sources.manifest_path, &sources.manifest)?;
    let declared = root.plain("package");
    let package = sources.package.as_deref().or(declared);
    if root.name == "manifest" && package.is_none() {
        let cause = "<manifest> does not specify package; add it, or give --package";
        return Err(root.place.error(cause));
    }
    let mut compiler = Compiler {
        sources,
        package: package.unwrap_or_default().into(),
        resources: Resources::read(sources)?,
        files: Files::new(),
        warnings: Vec::new(),
    };
    let mut manifest = compiler.element(&root)?;
    let package = Value::String(compiler.package.clone());
    let name = Name::Plain("package".into());
    manifest.attributes.push((name, package));
    if manifest.children_named("uses-sdk").next().is_none() {
        manifest.children.insert(0, current_sdk());
    }
    while let Some((id, definition)) = compiler.resources.pending.pop() {
        let entry = compiler.entry(definition)?;
        compiler.resources.set(id, entry);
    }
    let table = binary::table(&compiler.package, &compiler.resources.types);
    let mut files = compiler.files;
    files.insert(apk::MANIFEST.into(), binary::xml(&manifest));
    files.insert(apk::RESOURCES.into(), table);
    let warnings = compiler.warnings;
    Ok(Compiled { files, warnings })
}

/// Without a `<uses-sdk>`, an app would be treated as one for Android 1.0. Gradle adds one too.
fn current_sdk() -> Element {
    let level = |attribute: attr::Attribute| (Name::Id(attribute.id), Value::Int(apk::SDK_VERSION));
    Element {
        name: "uses-sdk".into(),
        attributes: vec![
            level(attr::MIN_SDK_VERSION),
            level(attr::TARGET_SDK_VERSION),
        ],
        ..Element::default()
    }
}

impl Compiler<'_> {
    fn warn(&mut self, place: &Place, what: String) {
        self.warnings.push(format!("{place}: {what}"));
    }

    fn element(&mut self, node: &Node) -> Result<Element> {
        let mut attributes = Vec::new();
        for attribute in &node.attributes {
            attributes.extend(self.attribute(attribute)?);
        }
        let children = node.children.iter().map(|child| self.element(child));
        Ok(Element {
            name: node.name.clone(),
            line: node.place.line,
            attributes,
            children: children.collect::<Result<_>>()?,
        })
    }

    fn attribute(&mut self, own: &Attribute) -> Result<Option<(Name, Value)>> {
        let Attribute { name, place, .. } = own;
        let mut all = attr::ALL.iter();
        let Some(known) = all.find(|known| known.name.eq_ignore_ascii_case(name)) else {
            if ["translate", "scale", "rotation"]
                .iter()
                .any(|prefix| name.starts_with(prefix))
            {
                self.warn(place, format!("android:{name} is not applied"));
            }
            return Ok(None);
        };
        match own.namespace.as_deref() {
            Some(ANDROID_NAMESPACE) if known.name == name => {}
            Some(ANDROID_NAMESPACE) => {
                let cause = format!("android:{name} is spelled android:{}", known.name);
                return Err(place.error(cause));
            }
            Some(other) if other.ends_with("/tools") || other.ends_with("/res-auto") => {
                return Ok(None);
            }
            _ => {
                let why = format!("it lacks a prefix for {ANDROID_NAMESPACE}");
                self.warn(place, format!("{name} is ignored, since {why}"));
                return Ok(None);
            }
        }
        let text = own.value.replace("${applicationId}", &self.package);
        // Space is part of a label, but around a name it is a slip.
        let is_prose = [attr::LABEL.id, attr::VALUE.id].contains(&known.id);
        let text = if is_prose { &text } else { text.trim() };
        let value = self.value(&format!("android:{name}"), text, known.format, place)?;
        Ok(value.map(|value| (Name::Id(known.id), value)))
    }

    /// Gives `None` for a reference to what is not supplied.
    fn value(
        &mut self,
        what: &str,
        text: &str,
        format: Format,
        place: &Place,
    ) -> Result<Option<Value>> {
        let word = text.trim();
        if word == "@null" || word == "@empty" {
            return Ok(Some(Value::Null));
        } else if word.starts_with(['@', '?']) && word.contains('/') {
            let value = self.reference(word);
            if value.is_none() {
                self.warn(place, format!("{word} is not supplied; {what} is left out"));
            }
            return Ok(value);
        }
        let refuse = |wanted| place.error(format!("{what} is {text:?}, but must be {wanted}"));
        values::literal(text, format).map(Some).map_err(refuse)
    }

    fn reference(&mut self, text: &str) -> Option<Value> {
        Some(match text.strip_prefix('@')?.split_once('/')? {
            ("android:style", name) => Value::Reference(apk::themes::equivalent(name)),
            ("android:color", "white") => Value::Color(0xffff_ffff),
            ("android:color", "black") => Value::Color(0xff00_0000),
            ("android:color", "transparent") => Value::Color(0),
            (kind, name) => Value::Reference(self.resources.id(kind, name)?),
        })
    }

    fn entry(&mut self, definition: Definition) -> Result<Entry> {
        let node = match definition {
            Definition::Element(node) if node.name == "style" => return self.style(&node),
            Definition::Element(node) => node,
            Definition::File(path) => {
                let mut bytes = self.sources.files[&path].clone();
                if path.ends_with(".xml") {
                    let root = text::parse(&self.sources.path_of(&path), &bytes)?;
                    bytes = binary::xml(&self.element(&root)?);
                }
                self.files.insert(path.clone(), bytes);
                return Ok(Entry::Value(Value::String(path)));
            }
        };
        let format = match node.name.as_str() {
            "bool" => Format::Bool,
            "integer" => Format::Int,
            "color" => Format::Color,
            _ => Format::String,
        };
        let what = format!("<{}>", node.name);
        let value = match self.value(&what, &node.text, format, &node.place)? {
            Some(Value::String(_)) => Value::String(values::unescape(&node.text, true)),
            other => other.unwrap_or(Value::Null),
        };
        Ok(Entry::Value(value))
    }

    /// Of a theme, only what makes it translucent is kept.
    fn style(&mut self, node: &Node) -> Result<Entry> {
        // Without a parent, the style `A.B` extends `A`.
        let implied = || Some(node.plain("name")?.rsplit_once('.')?.0);
        let parent = node.plain("parent").or_else(implied).unwrap_or_default();
        let name = parent.rsplit(['/', ':']).next().unwrap_or_default();
        let style = self.resources.id("style", name);
        let own = style.filter(|_| !parent.contains("android:"));
        // A library's theme, such as `Theme.AppCompat.Dialog`, is judged by its name too.
        let parent = own.unwrap_or_else(|| apk::themes::equivalent(name));
        let mut items = BTreeMap::new();
        for item in &node.children {
            for known in [attr::WINDOW_IS_FLOATING, attr::WINDOW_IS_TRANSLUCENT] {
                let what = format!("android:{}", known.name);
                if item.plain("name") == Some(&what) {
                    let value = self.value(&what, &item.text, known.format, &item.place)?;
                    items.extend(value.map(|value| (known.id, value)));
                }
            }
        }
        Ok(Entry::Style { parent, items })
    }
}
