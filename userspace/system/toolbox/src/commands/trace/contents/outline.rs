//! What the AIDL says of each call, from the lines that `aidl::outline` has written.
//!
//! The system's are in one file, and an app's in its APK. An app may have put anything there.

use alloc::collections::BTreeMap;
use alloc::{format, rc::Rc, string::String, vec::Vec};
use core::time::Duration;

use apk::Apk;
use sys::fs;

const SYSTEM: &str = "/system/etc/interfaces";
const APP_FOLDERS: [&str; 2] = ["/system/app", "/data/app"];
/// A larger outline of an app is passed over.
const MAX_SIZE: usize = 256 * 1024;
/// Nor is a line with a longer word read: one name could fill a line of the trace many times.
const MAX_WORD: usize = 200;

/// Names, each with its type. In an enum, each has its value.
pub type Fields = Vec<(String, String)>;

pub struct Method {
    pub name: String,
    pub arguments: Fields,
    pub results: Fields,
}

pub enum Declared {
    Interface,
    Parcelable(Fields),
    Union(Fields),
    Enum(Fields),
}

/// The AIDL files of the system, or of one app.
#[derive(Default)]
pub struct Outline {
    /// By descriptor and code.
    methods: BTreeMap<(String, u32), Rc<Method>>,
    pub types: BTreeMap<String, Declared>,
}

impl Outline {
    /// A line that makes no sense is left out, and its calls then show as bytes.
    pub fn parse(text: &str) -> Self {
        let mut outline = Self::default();
        for line in text.lines() {
            let words = Vec::from_iter(line.split(' '));
            if words.iter().all(|word| word.len() <= MAX_WORD) {
                outline.add(&words);
            }
        }
        outline
    }

    fn add(&mut self, words: &[&str]) -> Option<()> {
        let fields = |words: &[&str]| -> Option<Fields> {
            let pairs = words.iter().map(|word| word.split_once(':'));
            pairs.map(|it| Some((it?.0.into(), it?.1.into()))).collect()
        };
        let declared = match *words {
            ["method" | "oneway", descriptor, name, code, ref rest @ ..] => {
                let mut halves = rest.split(|word| *word == "->").map(fields);
                let method = Method {
                    name: name.into(),
                    arguments: halves.next()??,
                    results: halves.next()??,
                };
                let key = (descriptor.into(), code.parse().ok()?);
                return self.methods.insert(key, Rc::new(method)).map(drop);
            }
            ["interface", _] => Declared::Interface,
            ["parcelable", _, ref rest @ ..] => Declared::Parcelable(fields(rest)?),
            ["union", _, ref rest @ ..] => Declared::Union(fields(rest)?),
            ["enum", _, ref rest @ ..] => Declared::Enum(fields(rest)?),
            _ => return None,
        };
        self.types.insert(words[1].into(), declared).map(drop)
    }
}

/// The system's outline, and those of the apps once one has been needed.
pub struct Outlines {
    system: Rc<Outline>,
    /// By the APK's path, with the time of its last change.
    apps: BTreeMap<String, (Duration, Rc<Outline>)>,
    /// Whether `apps` is known to be up to date.
    pub are_fresh: bool,
}

/// A method, and where the names of its types are looked up, in that order.
#[derive(Clone)]
pub struct Found {
    pub method: Rc<Method>,
    pub scopes: [Rc<Outline>; 2],
}

impl Outlines {
    pub fn new(system: &str) -> Self {
        Self {
            system: Rc::new(Outline::parse(system)),
            apps: BTreeMap::new(),
            are_fresh: false,
        }
    }

    pub fn of_this_system() -> Self {
        Self::new(&fs::read_to_string(SYSTEM).unwrap_or_default())
    }

    /// The method of an interface, which is named by its descriptor.
    pub fn method(&mut self, descriptor: &str, code: u32) -> Option<Found> {
        let key = (descriptor.into(), code);
        self.search("", |outline| outline.methods.get(&key))
    }

    /// The same, if only the end of the descriptor is known, and the package that serves it.
    pub fn method_of(&mut self, package: &str, interface: &str, code: u32) -> Option<Found> {
        let is_it = |it: &(String, u32)| it.1 == code && it.0.rsplit('.').next() == Some(interface);
        self.search(package, |outline| {
            Some(outline.methods.iter().find(|(key, _)| is_it(key))?.1)
        })
    }

    /// No app can overrule the system. Among the apps, `package` comes first.
    fn search(
        &mut self,
        package: &str,
        look: impl Fn(&Outline) -> Option<&Rc<Method>>,
    ) -> Option<Found> {
        if look(&self.system).is_none() && !self.are_fresh {
            self.read_apps();
        }
        let own = self.apps.iter().filter(|(path, _)| path.contains(package));
        let apps = own.chain(&self.apps).map(|(_, (_, outline))| outline);
        [&self.system].into_iter().chain(apps).find_map(|outline| {
            Some(Found {
                method: look(outline)?.clone(),
                scopes: [outline.clone(), self.system.clone()],
            })
        })
    }

    fn read_apps(&mut self) {
        let inside = |folder: &str| {
            let names = fs::read_dir(folder).unwrap_or_default();
            Vec::from_iter(names.iter().map(|name| format!("{folder}/{name}")))
        };
        let top = APP_FOLDERS.into_iter().flat_map(inside);
        let paths = top.flat_map(|path| inside(&path).into_iter().chain([path]));
        let mut before = core::mem::take(&mut self.apps);
        for path in paths.filter(|path| path.ends_with(".apk")) {
            let changed = fs::metadata(&path).map_or(Duration::ZERO, |it| it.modified());
            let kept = before.remove(&path).filter(|(then, _)| *then == changed);
            let read = || (changed, Rc::new(outline_of(&path).unwrap_or_default()));
            let entry = kept.unwrap_or_else(read);
            self.apps.insert(path, entry);
        }
        self.are_fresh = true;
    }
}

fn outline_of(path: &str) -> Option<Outline> {
    let apk = Apk::open_path(path).ok()?;
    let text = apk.read_at_most(apk::INTERFACES, MAX_SIZE).ok()?;
    Some(Outline::parse(&String::from_utf8_lossy(&text)))
}
