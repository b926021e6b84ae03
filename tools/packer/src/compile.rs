//! Gives each attribute its id and its typed value, and each resource that one names its place
//! in the table. Android: aapt2's `ManifestFixer` and `XmlReferenceLinker`.

use std::collections::{BTreeMap, BTreeSet};

use anyhow::Result;
use apk::attr::{self, Format};
use apk::chunk::Value;
use apk::xml::{Element, Name};

use crate::merger::Merger;
use crate::resources::{Definition, Entry, Resources, leave_out};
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
    /// The attributes that have been left out of the manifest. Each is told of once.
    dropped: BTreeSet<String>,
}

/// aapt2 refuses this in a resource, and lets it pass in an attribute.
const BAD_ESCAPE: &str = "has a \\u without four hexadecimal digits";

/// What compiling gives.
pub struct Compiled {
    /// The manifest, the table and the pictures.
    pub files: Files,
    pub warnings: Vec<String>,
}

/// Compiles the manifest, and each resource that it leads to.
pub fn compile(sources: &Sources) -> Result<Compiled> {
    let mut root = text::parse(&sources.manifest_path, &sources.manifest)?;
    let mut warnings = Vec::new();
    let package = merge(sources, &mut root, &mut warnings)?;
    let mut compiler = Compiler {
        sources,
        package,
        resources: Resources::read(sources, &mut warnings)?,
        files: Files::new(),
        warnings,
        dropped: BTreeSet::new(),
    };
    compiler.warn_of_dropped(&root);
    let mut manifest = compiler.element(&root)?;
    let package = Value::String(compiler.package.clone());
    let name = Name::Plain("package".into());
    manifest.attributes.push((name, package));
    // A `<uses-sdk>` that states no version leaves them to Gradle, as if it were not there.
    let states_version = |element: &Element| {
        let levels = [attr::MIN_SDK_VERSION, attr::TARGET_SDK_VERSION];
        levels
            .iter()
            .any(|level| element.get(&Name::Id(level.id)).is_some())
    };
    let children = &mut manifest.children;
    children.retain(|child| child.name != "uses-sdk" || states_version(child));
    if manifest.children_named("uses-sdk").next().is_none() {
        manifest.children.insert(0, current_sdk());
    }
    while let Some((id, variants)) = compiler.resources.pending.pop() {
        for (configuration, definition) in variants {
            match compiler.entry(definition) {
                Ok(entry) => compiler.resources.set(id, configuration, entry),
                Err(error) => leave_out(error, configuration, &mut compiler.warnings)?,
            }
        }
    }
    let table = binary::table(&compiler.package, &compiler.resources.types);
    let mut files = compiler.files;
    files.insert(apk::MANIFEST.into(), binary::xml(&manifest));
    files.insert(apk::RESOURCES.into(), table);
    let warnings = compiler.warnings;
    Ok(Compiled { files, warnings })
}

/// Does Gradle's part, and gives the package's name.
fn merge(sources: &Sources, root: &mut Node, warnings: &mut Vec<String>) -> Result<String> {
    let mut placeholders = sources.placeholders.clone();
    let declared = root
        .plain("package")
        .filter(|&name| name != "${applicationId}");
    let given = placeholders.get("applicationId").map(String::as_str);
    let package = sources.package.as_deref().or(declared).or(given);
    if root.name == "manifest" && package.is_none() {
        let cause = "<manifest> does not specify package; add it, or give --package";
        return Err(root.place.error(cause));
    }
    let package = package.unwrap_or_default().to_string();
    for name in ["applicationId", "packageName"] {
        placeholders.entry(name.into()).or_insert(package.clone());
    }
    Merger {
        placeholders,
        warnings,
    }
    .apply(root)?;
    Ok(package)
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

    /// Tells of each `android:` attribute of the manifest that the APK will not have.
    fn warn_of_dropped(&mut self, node: &Node) {
        for Attribute {
            namespace,
            name,
            place,
            ..
        } in &node.attributes
        {
            let is_kept = attr::ALL.iter().any(|known| known.name == name);
            if namespace.as_deref() == Some(ANDROID_NAMESPACE)
                && !is_kept
                && self.dropped.insert(name.clone())
            {
                let fate = if apk::is_android_attribute(name) {
                    "has no effect on Morula"
                } else {
                    "is not known, and is left out"
                };
                self.warn(place, format!("android:{name} {fate}"));
            }
        }
        // An element that has no effect gets one warning as a whole, from the parser.
        for child in &node.children {
            if apk::is_read_under(&node.name, &child.name) {
                self.warn_of_dropped(child);
            }
        }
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
        let text = &own.value;
        // The merger has warned of a placeholder that it could not fill. Only text can hold one.
        if text.contains("${") && !matches!(known.format, Format::String | Format::Any) {
            return Ok(None);
        }
        // Space is part of a label, but around a name it is a slip.
        let is_prose = [attr::LABEL.id, attr::VALUE.id].contains(&known.id);
        let text = if is_prose { text } else { text.trim() };
        if values::has_bad_escape(text) {
            self.warn(place, format!("android:{name} {BAD_ESCAPE}"));
        }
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

    /// `@[*][PACKAGE:]TYPE/NAME`, where the star allows a private resource.
    fn reference(&mut self, text: &str) -> Option<Value> {
        let text = text.strip_prefix('@')?.trim_start_matches(['*', '+']);
        let (package, rest) = text.split_once(':').unwrap_or((&self.package, text));
        let (kind, name) = rest.split_once('/')?;
        let id = match (package, kind) {
            ("android", "style") if text != rest => Some(apk::themes::equivalent(name)),
            _ if package == self.package => self.resources.id(kind, name),
            ("android", _) => apk::platform::id(kind, name),
            _ => None,
        };
        id.map(Value::Reference)
    }

    fn entry(&mut self, definition: Definition) -> Result<Entry> {
        let node = match definition {
            Definition::Element(node) if node.name == "style" => return self.style(&node),
            Definition::Element(node) => node,
            Definition::Picture(path) => return self.picture(path),
            Definition::Other => return Ok(Entry::Value(Value::Null)),
        };
        // An `<item>` is whatever its `format` says, or else whatever its text looks like.
        let is_item = node.name == "item";
        let format = match node
            .plain("format")
            .filter(|_| is_item)
            .unwrap_or(&node.name)
        {
            "string" => Format::String,
            "bool" | "boolean" => Format::Bool,
            "integer" => Format::Int,
            "float" => Format::Float,
            "color" | "drawable" => Format::Color,
            _ if is_item => Format::Any,
            // Of an array, a plural or a dimension, only the id is kept.
            _ => return Ok(Entry::Value(Value::Null)),
        };
        let what = format!("<{}>", node.name);
        if values::has_bad_escape(&node.text) {
            return Err(node.place.error(format!("{what} {BAD_ESCAPE}")));
        }
        let value = match self.value(&what, &node.text, format, &node.place)? {
            Some(Value::String(_)) => Value::String(values::unescape(&node.text, true)),
            other => other.unwrap_or(Value::Null),
        };
        Ok(Entry::Value(value))
    }

    fn picture(&mut self, path: String) -> Result<Entry> {
        let mut bytes = self.sources.files[&path].clone();
        if path.ends_with(".xml") {
            let root = text::parse(&self.sources.path_of(&path), &bytes)?;
            bytes = binary::xml(&self.element(&root)?);
        }
        self.files.insert(path.clone(), bytes);
        Ok(Entry::Value(Value::String(path)))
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
