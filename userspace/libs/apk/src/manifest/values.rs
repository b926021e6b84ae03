//! An attribute's value, with references resolved and its type checked. Android: `TypedArray`.

use alloc::{format, string::String, string::ToString, vec::Vec};
use core::cell::{Cell, RefCell};
use core::fmt::Display;

use content::Bundle;

use crate::attr::{self, Attribute};
use crate::chunk::Value;
use crate::limits::{MAX_NAME_LENGTH, MAX_XML_SIZE};
use crate::resources::{Resources, configuration::Configuration};
use crate::xml::{Element, Name};
use crate::{Failure, Reason, Result};

/// A manifest with more has made its point.
const MAX_WARNINGS: usize = 100;

pub struct Parser<'a> {
    /// For what decides how the package is installed.
    resources: Resources<'a>,
    /// For what is shown. Android keeps the ids of those, and looks them up when it shows them.
    pub shown: Resources<'a>,
    pub package: String,
    pub warnings: RefCell<Vec<(u32, String)>>,
    /// One long resource can be named by any number of attributes, so all text is counted.
    /// What is [optional](Self::optional) counts apart, so that it cannot crowd out the rest.
    text_sizes: [Cell<usize>; 2],
    is_in_optional: Cell<bool>,
    pub refusal: RefCell<Option<Failure>>,
    pub follows_target_sdk: bool,
}

impl<'a> Parser<'a> {
    pub fn new(table: Option<&'a [u8]>, follows_target_sdk: bool) -> Result<Self> {
        Ok(Self {
            resources: Resources::parse(table, &Configuration::INSTALL)?,
            shown: Resources::parse(table, &Configuration::PHONE)?,
            package: String::new(),
            warnings: RefCell::default(),
            text_sizes: Default::default(),
            is_in_optional: Cell::new(false),
            refusal: RefCell::default(),
            follows_target_sdk,
        })
    }

    pub fn warn(&self, element: &Element, what: impl Display) {
        let mut warnings = self.warnings.borrow_mut();
        if warnings.len() < MAX_WARNINGS {
            warnings.push((element.line, what.to_string()));
        }
    }

    /// Reads what an earlier release passed over. A fault in that gets only a warning: each boot
    /// parses the installed apps anew, and must not lose one.
    pub fn optional<T>(&self, element: &Element, read: impl FnOnce() -> Result<T>) -> Option<T> {
        let was_in_optional = self.is_in_optional.replace(true);
        let result = read();
        self.is_in_optional.set(was_in_optional);
        let warn = |failure: &Failure| {
            self.warn(element, format_args!("{}; ignored", failure.message));
        };
        result.inspect_err(warn).ok()
    }

    /// The same, but a fault also bars the package from being installed anew.
    pub fn needed_to_install<T>(
        &self,
        element: &Element,
        read: impl FnOnce() -> Result<T>,
    ) -> Option<T> {
        let keep = |failure: &Failure| {
            self.refusal.borrow_mut().get_or_insert(failure.clone());
        };
        self.optional(element, || read().inspect_err(keep))
    }

    pub fn optional_name(&self, element: &Element, attribute: Attribute) -> Option<String> {
        self.optional(element, || self.name(element, attribute))?
    }

    pub fn optional_int(&self, element: &Element, attribute: Attribute) -> Option<i32> {
        self.optional(element, || self.int(element, attribute))?
    }

    pub fn optional_flag(&self, element: &Element, attribute: Attribute) -> bool {
        self.optional(element, || self.flag(element, attribute, false)) == Some(true)
    }

    pub fn value(&self, element: &Element, attribute: Attribute) -> Result<Option<Value>> {
        let Some(written) = element.get(&Name::Id(attribute.id)) else {
            return Ok(None);
        };
        let value = if attribute.id == attr::ICON.id {
            self.shown.resolve_icon(written)
        } else if [attr::LABEL.id, attr::DESCRIPTION.id].contains(&attribute.id) {
            self.shown.resolve(written)
        } else {
            self.resources.resolve(written)
        };
        if let (None, Value::Reference(_)) = (&value, written) {
            let why = "names a resource that has no value on this device";
            self.warn(element, format_args!("android:{} {why}", attribute.name));
        }
        if let Some(Value::String(text)) = &value {
            let total = &self.text_sizes[usize::from(self.is_in_optional.get())];
            total.update(|size| size + text.len());
            let (size, limit) = (total.get() as u64, MAX_XML_SIZE as u64);
            Failure::check_size("the manifest's text", size, limit)?;
        }
        Ok(value)
    }

    /// Text, which may be empty.
    pub fn text(&self, element: &Element, attribute: Attribute) -> Result<Option<String>> {
        match self.value(element, attribute)? {
            Some(Value::String(text)) if text.len() > MAX_NAME_LENGTH => {
                let why = format_args!("is over {MAX_NAME_LENGTH} bytes long");
                Err(bad_attribute(element, attribute, why))
            }
            Some(Value::String(text)) => Ok(Some(text)),
            Some(Value::Int(number)) => Ok(Some(number.to_string())),
            Some(Value::Float(number)) => Ok(Some(format!("{number:?}"))),
            Some(Value::Bool(flag)) => Ok(Some(flag.to_string())),
            _ => Ok(None),
        }
    }

    /// Text, where empty counts as absent.
    pub fn name(&self, element: &Element, attribute: Attribute) -> Result<Option<String>> {
        let text = self.text(element, attribute)?;
        Ok(text.filter(|text| !text.is_empty()))
    }

    pub fn required(&self, element: &Element, attribute: Attribute) -> Result<String> {
        let why = format_args!("does not specify android:{}", attribute.name);
        self.name(element, attribute)?
            .ok_or_else(|| malformed(element, why))
    }

    /// Text, where absent means `inherited` and empty means none.
    pub fn overriding(
        &self,
        element: &Element,
        attribute: Attribute,
        inherited: &Option<String>,
    ) -> Result<Option<String>> {
        let text = self.text(element, attribute)?.or_else(|| inherited.clone());
        Ok(text.filter(|text| !text.is_empty()))
    }

    pub fn int(&self, element: &Element, attribute: Attribute) -> Result<Option<i32>> {
        match self.value(element, attribute)? {
            None => Ok(None),
            Some(Value::Int(number)) => Ok(Some(number)),
            Some(Value::String(text)) if let Ok(number) = text.parse() => Ok(Some(number)),
            Some(_) => Err(bad_attribute(element, attribute, "is not a number")),
        }
    }

    pub fn flag(&self, element: &Element, attribute: Attribute, default: bool) -> Result<bool> {
        match self.value(element, attribute)? {
            None => Ok(default),
            Some(Value::Bool(flag)) => Ok(flag),
            Some(Value::Int(number)) => Ok(number != 0),
            Some(Value::String(text)) => Ok(matches!(text.as_str(), "true" | "TRUE" | "1")),
            Some(_) => Err(bad_attribute(element, attribute, "is not true or false")),
        }
    }

    /// `.Main` and `Main` both mean `package.Main`. Android: `buildClassName`.
    pub fn class(&self, name: String) -> String {
        match name.find('.') {
            Some(0) => format!("{}{name}", self.package),
            None => format!("{}.{name}", self.package),
            Some(_) => name,
        }
    }

    /// `:remote` means `package:remote`. Android: `buildCompoundName`.
    pub fn compound(&self, element: &Element, what: &str, name: String) -> Result<String> {
        let (checked, full) = match name.strip_prefix(':') {
            Some("") => (Err(format!("{what} has nothing after its ':'")), name),
            Some(own) => (check_name(what, own, false), self.package.clone() + &name),
            None => (check_name(what, &name, name != "system"), name),
        };
        checked.map_err(|why| Reason::MANIFEST_MALFORMED.because(why).at(element.line))?;
        Ok(full)
    }

    pub fn process(&self, element: &Element, inherited: &str) -> Result<String> {
        match self.name(element, attr::PROCESS)? {
            Some(name) => self.compound(element, "the process name", name),
            None => Ok(inherited.into()),
        }
    }

    pub fn meta_data(&self, parent: &Element) -> Result<Bundle> {
        let mut bundle = Bundle::new();
        for element in parent.children_named("meta-data") {
            let name = self.required(element, attr::NAME)?;
            if let Some(&Value::Reference(id)) = element.get(&Name::Id(attr::RESOURCE.id)) {
                bundle.put(&name, id as i32);
                continue;
            }
            match self.value(element, attr::VALUE)? {
                Some(Value::String(text)) => bundle.put(&name, text),
                Some(Value::Bool(flag)) => bundle.put(&name, flag),
                Some(Value::Int(number)) => bundle.put(&name, number),
                Some(Value::Color(argb)) => bundle.put(&name, argb as i32),
                Some(Value::Float(number)) => bundle.put(&name, number),
                _ => self.warn(element, format_args!("<meta-data> {name} has no value")),
            }
        }
        Ok(bundle)
    }
}

pub fn malformed(element: &Element, why: impl Display) -> Failure {
    let message = format!("<{}> {why}", element.name);
    Reason::MANIFEST_MALFORMED.because(message).at(element.line)
}

pub fn bad_attribute(element: &Element, attribute: Attribute, why: impl Display) -> Failure {
    let name = attribute.name;
    malformed(element, format_args!("has an android:{name} that {why}"))
}

/// Words of letters, digits and `_`, each starting with a letter, joined by dots. A word may
/// be empty, as in `.remote`. Android: `validateName`.
pub fn check_name(what: &str, name: &str, needs_dot: bool) -> Result<(), String> {
    let is_word = |word: &str| {
        word.starts_with(|first: char| first.is_ascii_alphabetic())
            && word.bytes().all(|b| b.is_ascii_alphanumeric() || b == b'_')
    };
    match name
        .split('.')
        .find(|word| !word.is_empty() && !is_word(word))
    {
        Some(word) => Err(format!(
            "{what} {name:?} has the part {word:?}; a part is a letter, then letters, digits or _"
        )),
        None if needs_dot && !name.contains('.') => Err(format!(
            "{what} {name:?} must have at least one '.' separator"
        )),
        None => Ok(()),
    }
}
