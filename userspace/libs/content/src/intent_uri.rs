//! An intent written as a URI, as in a web page's link. Android: `Intent.parseUri` and `toUri`.
//!
//! ```text
//! intent://host/path#Intent;scheme=https;package=org.example;S.word=a%20b;end
//! android-app://org.example/https/host/path#Intent;S.word=a%20b;end
//! ```
//!
//! What stands before `#Intent;` is the data. Only extras of one plain value have a form here.

use crate::intent_args::{float, integer, number};
use crate::uri::{decode, encode};
use crate::{ArgumentError, ComponentName, Intent, Rect, Uri, Value};
use alloc::{format, string::String, string::ToString, vec::Vec};

type Result<T> = core::result::Result<T, ArgumentError>;

const OPENING: &str = "#Intent;";
/// The flags that a link may not set, since they would give away what its reader can reach.
const GRANTS: u32 = Intent::FLAG_GRANT_READ_URI_PERMISSION
    | Intent::FLAG_GRANT_WRITE_URI_PERMISSION
    | Intent::FLAG_GRANT_PERSISTABLE_URI_PERMISSION
    | Intent::FLAG_GRANT_PREFIX_URI_PERMISSION;

impl Intent {
    /// The URI's scheme is `intent:`. One with any other is only data, whatever its fragment.
    pub const URI_INTENT_SCHEME: u32 = 1;
    /// The same for `android-app:`, which begins with the package.
    pub const URI_ANDROID_APP_SCHEME: u32 = 2;
    /// The URI may set the flags that grant access to the data.
    pub const URI_ALLOW_UNSAFE: u32 = 4;

    /// Reads a URI, with `URI_*` flags. One that describes no intent is the data of a VIEW.
    pub fn parse_uri(uri: &str, flags: u32) -> Result<Intent> {
        let for_app = uri.starts_with("android-app:");
        let needs_scheme = flags & (Self::URI_INTENT_SCHEME | Self::URI_ANDROID_APP_SCHEME) != 0;
        let (data, fragment) = uri.split_at(uri.rfind('#').unwrap_or(uri.len()));
        let read = match fragment.strip_prefix(OPENING) {
            _ if needs_scheme && !for_app && !uri.starts_with("intent:") => Ok(view(uri)),
            Some(fields) => with_fields(data, fields),
            None if for_app => with_fields(uri, "end"),
            None => with_old_fields(data, fragment).map(|old| old.unwrap_or_else(|| view(uri))),
        };
        let mut intent = read.map_err(|why| ArgumentError(format!("{why}: {uri}")))?;
        if flags & Self::URI_ALLOW_UNSAFE == 0 {
            intent.flags &= !GRANTS;
        }
        Ok(intent)
    }

    /// Writes it as a URI. Only `URI_ANDROID_APP_SCHEME` can fail: it needs a package.
    pub fn to_uri(&self, flags: u32) -> Result<String> {
        let data = self.data.as_ref().map_or("", Uri::as_str);
        // The fragment leaves out what the part before it already says.
        let mut implied = Intent::new(Self::ACTION_VIEW);
        let (head, scheme) = if flags & Self::URI_ANDROID_APP_SCHEME != 0 {
            if self.scheme().is_none() {
                implied = Intent::new(Self::ACTION_MAIN);
            }
            implied.package = self.package.clone();
            (self.app_link()?, None)
        } else if flags & Self::URI_INTENT_SCHEME == 0 {
            (data.into(), None)
        } else if let Some(scheme) = self.scheme() {
            (format!("intent{}", &data[scheme.len()..]), Some(scheme))
        } else if data.is_empty() {
            ("intent:".into(), None)
        } else {
            (data.into(), None)
        };
        let mut fields = self.uri_fields(scheme, &implied);
        if let Some(selector) = &self.selector {
            fields += "SEL;";
            fields += &selector.uri_fields(selector.scheme(), &Intent::default());
        }
        Ok(if fields.is_empty() {
            head
        } else {
            format!("{head}{OPENING}{fields}end")
        })
    }

    /// `android-app://PACKAGE/SCHEME/HOST/PATH`, as far as there is data for it.
    fn app_link(&self) -> Result<String> {
        let Some(package) = &self.package else {
            let why = "Intent must include an explicit package name to build an android-app";
            return Err(ArgumentError(format!("{why}: {self}")));
        };
        let mut link = format!("android-app://{package}");
        if let (Some(scheme), Some(data)) = (self.scheme(), &self.data) {
            let rest = data.as_str()[scheme.len()..].strip_prefix(":/");
            let rest = rest.filter(|rest| rest.starts_with('/'));
            link += &format!("/{scheme}{}", rest.unwrap_or_default());
        }
        Ok(link)
    }

    fn uri_fields(&self, scheme: Option<&str>, implied: &Intent) -> String {
        let mut fields = String::new();
        let mut add = |name: &str, value: Option<String>| {
            fields.extend(value.map(|value| format!("{name}={value};")));
        };
        let unless = |own: &Option<String>, implied: &Option<String>| {
            let own = own.as_ref().filter(|_| own != implied);
            own.map(|text| encode(text, ""))
        };
        add("scheme", scheme.map(String::from));
        add("action", unless(&self.action, &implied.action));
        for category in &self.categories {
            add("category", Some(encode(category, "")));
        }
        add("type", self.mime_type.as_ref().map(|it| encode(it, "/")));
        let flags = (self.flags != 0).then(|| format!("{:#x}", self.flags));
        add("launchFlags", flags);
        add("package", unless(&self.package, &implied.package));
        let component = self.component.as_ref().map(ToString::to_string);
        add("component", component.map(|name| encode(&name, "/")));
        let edges = |r: Rect| format!("{}%20{}%20{}%20{}", r.left, r.top, r.right, r.bottom);
        add("sourceBounds", self.source_bounds.map(edges));
        for (key, value) in self.extras.iter() {
            if let Some(letter) = letter_of(value) {
                let name = format!("{letter}.{}", encode(key, ""));
                add(&name, Some(encode(&value.to_string(), "")));
            }
        }
        fields
    }
}

fn view(uri: &str) -> Intent {
    Intent::new(Intent::ACTION_VIEW).with_data(uri)
}

fn malformed() -> ArgumentError {
    ArgumentError("illegal Intent URI format".into())
}

/// `fields` is what follows `#Intent;`: `NAME=VALUE;` any number of times, and `end`.
fn with_fields(data: &str, mut fields: &str) -> Result<Intent> {
    let (mut intent, mut selector, mut scheme) = (Intent::default(), None, None);
    while !fields.starts_with("end") {
        let field;
        (field, fields) = fields.split_once(';').ok_or_else(malformed)?;
        if field == "SEL" {
            selector = Some(Intent::default());
            continue;
        }
        let (name, value) = field.split_once('=').ok_or_else(malformed)?;
        match (name, decode(value), &mut selector) {
            ("scheme", value, None) => scheme = Some(value),
            ("scheme", value, Some(selector)) => selector.data = Some((value + ":").into()),
            (_, value, None) => set_field(&mut intent, name, value)?,
            (_, value, Some(selector)) => set_field(selector, name, value)?,
        }
    }
    intent.selector = selector
        .filter(|_| intent.package.is_none())
        .map(Into::into);

    let mut action = Intent::ACTION_VIEW;
    let data = if let Some(rest) = data.strip_prefix("intent:") {
        scheme.map_or_else(|| rest.into(), |scheme| format!("{scheme}:{rest}"))
    } else if let Some(link) = data.strip_prefix("android-app://") {
        let (package, rest) = link.split_once('/').unwrap_or((link, ""));
        intent.package = Some(package.into());
        match rest.split_once('/') {
            Some((scheme, rest)) if !rest.is_empty() => format!("{scheme}://{rest}"),
            _ if rest.is_empty() => {
                action = Intent::ACTION_MAIN;
                String::new()
            }
            _ => format!("{}:", rest.trim_end_matches('/')),
        }
    } else if data.starts_with("android-app:") {
        String::new()
    } else {
        data.into()
    };
    intent.action.get_or_insert_with(|| action.into());
    intent.data = (!data.is_empty()).then(|| data.into());
    Ok(intent)
}

/// The form from before Android 1.0, which launchers have stored: `#action(A)categories(B!C)…`.
fn with_old_fields(data: &str, fragment: &str) -> Result<Option<Intent>> {
    let mut rest = fragment.get(1..).unwrap_or_default();
    let (mut intent, mut is_intent) = (view(data), false);
    let names = "action categories type launchFlags component extras";
    for name in names.split(' ') {
        let Some(opened) = rest.strip_prefix(name).and_then(|it| it.strip_prefix('(')) else {
            continue;
        };
        let value;
        (value, rest) = opened.split_once(')').ok_or_else(malformed)?;
        is_intent = true;
        let items = value.split('!').filter(|item| !item.is_empty());
        match name {
            "categories" => intent = items.fold(intent, Intent::with_category),
            "component" => set_field(&mut intent, name, value.replacen('!', "/", 1))?,
            "extras" => {
                for item in items {
                    let (name, value) = item.split_once('=').ok_or_else(malformed)?;
                    let (letter, key) = name.split_at_checked(1).ok_or_else(malformed)?;
                    intent.extras.put(key, extra(letter, decode(value))?);
                }
            }
            _ => set_field(&mut intent, name, value.into())?,
        }
    }
    Ok(is_intent.then_some(intent))
}

fn set_field(intent: &mut Intent, name: &str, value: String) -> Result<()> {
    match name {
        "action" => intent.action = Some(value),
        "category" => *intent = core::mem::take(intent).with_category(&value),
        "type" => intent.mime_type = Some(value),
        "launchFlags" => intent.flags = integer(&value)? as u32,
        "package" => intent.package = Some(value),
        "component" => intent.component = ComponentName::unflatten_from_string(&value),
        "sourceBounds" => intent.source_bounds = bounds(&value),
        _ => {
            let (letter, key) = name.split_once('.').unwrap_or_default();
            intent.extras.put(&decode(key), extra(letter, value)?);
        }
    }
    Ok(())
}

fn bounds(text: &str) -> Option<Rect> {
    let edges: Option<Vec<i32>> = text.split(' ').map(|edge| edge.parse().ok()).collect();
    let [left, top, right, bottom] = edges?.try_into().ok()?;
    Some(Rect {
        left,
        top,
        right,
        bottom,
    })
}

fn extra(letter: &str, text: String) -> Result<Value> {
    Ok(match letter {
        "S" => Value::String(text),
        "B" => Value::Bool(text.eq_ignore_ascii_case("true")),
        "b" => Value::Byte(number(&text)?),
        "c" => Value::Char(text.encode_utf16().next().ok_or_else(malformed)?),
        "d" => Value::Double(float(&text)?),
        "f" => Value::Float(float(&text)?),
        "i" => Value::Int(number(&text)?),
        "l" => Value::Long(number(&text)?),
        "s" => Value::Short(number(&text)?),
        _ => return Err(ArgumentError("unknown EXTRA type".into())),
    })
}

fn letter_of(value: &Value) -> Option<char> {
    Some(match value {
        Value::String(_) => 'S',
        Value::Bool(_) => 'B',
        Value::Byte(_) => 'b',
        Value::Char(_) => 'c',
        Value::Double(_) => 'd',
        Value::Float(_) => 'f',
        Value::Int(_) => 'i',
        Value::Long(_) => 'l',
        Value::Short(_) => 's',
        _ => return None,
    })
}
