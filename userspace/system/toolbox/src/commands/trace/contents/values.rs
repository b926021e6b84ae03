//! A parcel's values as text, given their types.

use alloc::{format, rc::Rc, string::String, string::ToString, vec::Vec};

use binder_uapi::{BINDER_TYPE_FD, BINDER_TYPE_HANDLE};
use content::pm::PermissionInfo;
use content::{ActivityInfo, ApplicationInfo, Bundle, ComponentName, Intent, IntentFilter};
use content::{PackageInfo, ProviderInfo, Rect, ResolveInfo, ServiceInfo, Uri};
use parcel::{Deserialize, Error, Parcel, Reader, Result};

use super::outline::{Declared, Outline};

/// How many items of a list, and how many bytes, are shown.
const MAX_ITEMS: usize = 8;
const MAX_BYTES: usize = 32;
/// How deep types may lie inside each other.
const MAX_DEPTH: usize = 8;

/// Reads values by the names of their types.
#[derive(Clone, Copy)]
pub struct Values<'a> {
    scopes: &'a [Rc<Outline>],
    /// The parcel goes on beyond the bytes that we have.
    pub is_cut: bool,
    depth: usize,
}

pub fn damaged() -> Error {
    Error::BadParcelable(String::new())
}

/// The first of these bytes, in hexadecimal.
pub fn hexadecimal(bytes: &[u8]) -> String {
    let shown = bytes.iter().take(MAX_BYTES).map(|it| format!("{it:02x}"));
    let more = (bytes.len() > MAX_BYTES).then(|| "…".into());
    format!("<{}>", Vec::from_iter(shown.chain(more)).join(" "))
}

impl<'a> Values<'a> {
    pub fn new(scopes: &'a [Rc<Outline>], is_cut: bool) -> Self {
        Self {
            scopes,
            is_cut,
            depth: 0,
        }
    }

    pub fn read(mut self, ty: &str, from: &mut Reader) -> Result<String> {
        self.depth += 1;
        if self.depth > MAX_DEPTH {
            return Err(damaged());
        }
        if ty == "byte[]" {
            let text = |it: Vec<u8>| format!("{} bytes {}", it.len(), hexadecimal(&it));
            return nullable(from, text);
        } else if ty == "*{}" {
            return nullable(from, |it: parcel::ValueMap| format!("{it:?}"));
        } else if let Some(item) = ty.strip_suffix("[]") {
            return self.list(from, ['[', ']'], |from| self.read(item, from));
        } else if let Some(item) = ty.strip_suffix("{}") {
            return self.list(from, ['{', '}'], |from| {
                let key = self.read("String", from)?;
                Ok(format!("{key}={}", self.read(item, from)?))
            });
        }
        match self.scopes.iter().find_map(|scope| scope.types.get(ty)) {
            Some(declared) => self.declared(ty, declared, from),
            None => built_in(ty, from).unwrap_or_else(|| hand_written(ty, from)),
        }
    }

    fn list(
        self,
        from: &mut Reader,
        [open, close]: [char; 2],
        item: impl Fn(&mut Reader) -> Result<String>,
    ) -> Result<String> {
        let count = match from.read::<i32>()? {
            -1 => return Ok("null".into()),
            count => usize::try_from(count).map_err(|_| damaged())?,
        };
        let mut items = Vec::new();
        for index in 0..count {
            match item(from) {
                Ok(text) => items.extend((index < MAX_ITEMS).then_some(text)),
                // The start of a long list is worth showing, though nothing after it can be read.
                Err(error) if index == 0 || !self.is_cut => return Err(error),
                Err(_) => {
                    from.bytes(from.remaining())?;
                    break;
                }
            }
        }
        if items.len() < count {
            items.push(format!("… {count} in all"));
        }
        Ok(format!("{open}{}{close}", items.join(", ")))
    }

    fn declared(self, ty: &str, declared: &Declared, from: &mut Reader) -> Result<String> {
        match declared {
            Declared::Interface => binder(from),
            Declared::Enum(values) => {
                let number = from.read::<i32>()?.to_string();
                let named = values.iter().find(|(_, value)| *value == number);
                Ok(named.map_or(number, |(name, _)| name.clone()))
            }
            _ if !from.read::<bool>()? => Ok("null".into()),
            Declared::Union(fields) => {
                let field = fields.get(from.read::<u32>()? as usize);
                let (name, field_type) = field.ok_or_else(damaged)?;
                Ok(format!("{ty}{{{name}={}}}", self.read(field_type, from)?))
            }
            Declared::Parcelable(fields) => {
                let body = Parcel::from_parts(body(from)?.to_vec(), Vec::new());
                let (mut body, mut parts) = (body.reader(), Vec::new());
                // All of this one is here, wherever the parcel is cut.
                let whole = Self {
                    is_cut: false,
                    ..self
                };
                // An older sender knows fewer fields.
                for (name, field_type) in fields {
                    if body.remaining() > 0 {
                        parts.push(format!("{name}={}", whole.read(field_type, &mut body)?));
                    }
                }
                Ok(format!("{ty}{{{}}}", parts.join(", ")))
            }
        }
    }
}

fn built_in(ty: &str, from: &mut Reader) -> Option<Result<String>> {
    fn number<T: Deserialize + ToString>(from: &mut Reader) -> Result<String> {
        from.read().map(|value: T| value.to_string())
    }
    let letter = |unit| format!("{:?}", char::from_u32(unit).unwrap_or('\u{fffd}'));
    Some(match ty {
        "boolean" => number::<bool>(from),
        "byte" | "int" => number::<i32>(from),
        "long" => number::<i64>(from),
        "float" => number::<f32>(from),
        "double" => number::<f64>(from),
        "char" => from.read().map(letter),
        "String" => nullable(from, |it: String| format!("{it:?}")),
        "*" => from.read().map(|it: parcel::Value| format!("{it:?}")),
        "IBinder" => binder(from),
        "ParcelFileDescriptor" => file(from),
        // The four calls that every object takes carry their descriptors bare.
        "FileDescriptor" => object(from),
        _ => return None,
    })
}

/// The types of `content` read as Android's `toString` gives them.
fn hand_written(ty: &str, from: &mut Reader) -> Result<String> {
    let named = |name: &dyn ToString| format!("{ty}{{{}}}", name.to_string());
    match ty {
        "Intent" => nullable(from, |it: Intent| {
            if it.extras.is_empty() {
                it.to_string()
            } else {
                format!("{it} {}", it.extras)
            }
        }),
        "Bundle" => nullable(from, |it: Bundle| it.to_string()),
        "Uri" => nullable(from, |it: Uri| it.to_string()),
        "Rect" => nullable(from, |it: Rect| it.to_string()),
        "ComponentName" => nullable(from, |it: ComponentName| it.to_string()),
        "IntentFilter" => nullable(from, |it: IntentFilter| named(&it.actions.join(" "))),
        "ActivityInfo" => nullable(from, |it: ActivityInfo| named(&it.name)),
        "ServiceInfo" => nullable(from, |it: ServiceInfo| named(&it.name)),
        "ProviderInfo" => nullable(from, |it: ProviderInfo| named(&it.name)),
        "ApplicationInfo" => nullable(from, |it: ApplicationInfo| named(&it.package_name)),
        "PackageInfo" => nullable(from, |it: PackageInfo| named(&it.package_name)),
        "PermissionInfo" => nullable(from, |it: PermissionInfo| named(&it.name)),
        "ResolveInfo" => nullable(from, |it: ResolveInfo| {
            let name = it.component_info().map(|info| info.name.to_string());
            named(&name.unwrap_or_default())
        }),
        _ if from.read::<bool>()? => Ok(named(&format!("{} bytes", body(from)?.len()))),
        _ => Ok("null".into()),
    }
}

fn nullable<T: Deserialize>(from: &mut Reader, show: impl FnOnce(T) -> String) -> Result<String> {
    Ok(from.read::<Option<T>>()?.map_or("null".into(), show))
}

/// What follows a parcelable's size, which counts itself.
fn body<'a>(from: &mut Reader<'a>) -> Result<&'a [u8]> {
    let size = from.read::<u32>()?.checked_sub(4).ok_or_else(damaged)?;
    from.bytes(size as usize)
}

fn binder(from: &mut Reader) -> Result<String> {
    let text = object(from)?;
    from.read().map(|_stability: i32| text)
}

fn file(from: &mut Reader) -> Result<String> {
    if !from.read::<bool>()? {
        return Ok("null".into());
    }
    let has_status_channel = from.read()?;
    let text = object(from)?;
    if has_status_channel {
        object(from)?;
    }
    Ok(text)
}

/// A `flat_binder_object`, as its sender knows it: the driver has not translated it yet.
fn object(from: &mut Reader) -> Result<String> {
    let (kind, _flags): (u32, u32) = (from.read()?, from.read()?);
    let (value, _cookie): (u64, u64) = (from.read()?, from.read()?);
    Ok(match (kind, value) {
        (BINDER_TYPE_FD, _) => format!("fd {}", value as u32),
        (BINDER_TYPE_HANDLE, _) => format!("handle {}", value as u32),
        (_, 0) => "null".into(),
        _ => format!("Binder@{value:x}"),
    })
}
