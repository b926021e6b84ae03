//! Calls to every method of every service, with arguments of the right types and, now and then,
//! damaged bytes. An object that a reply holds is called in its turn, and passed back as an
//! argument.
//!
//! The types come from `/system/etc/interfaces`, which `aidl::outline` has written.

use alloc::collections::BTreeMap;
use alloc::string::String;
use alloc::vec::Vec;
use alloc::{format, vec};

use content::{Bundle, ComponentName, Intent, IntentFilter, Rect, Uri};
use dice::Dice;
use parcel::{Binder, FLAG_ONEWAY, Object, Parcel};
use sys::fs::{self, File};

use crate::{Abuse, Tally};

const LIFE: usize = 1500;
const LAB: &str = "org.morula.lab";
const TEXTS: [&str; 16] = [
    LAB,
    LAB,
    LAB,
    "android",
    "org.morula.launcher",
    "",
    "a",
    "../..",
    "世界\n\0%s",
    "gps",
    "system",
    "activity",
    "screen_brightness",
    "android.permission.INTERNET",
    "android.intent.action.MAIN",
    "content://org.morula.lab/a/1",
];
const CLASSES: [&str; 6] = [
    ".Standard",
    ".SingleTask",
    ".SingleInstance",
    ".Service",
    ".Receiver",
    ".Absent",
];

struct Method {
    interface: &'static str,
    name: &'static str,
    code: u32,
    flags: u32,
    parameters: Vec<&'static str>,
}

#[derive(Default)]
pub struct Parcels {
    methods: Vec<Method>,
    /// Each parcelable's fields.
    structures: BTreeMap<&'static str, Vec<&'static str>>,
}

struct Caller {
    outline: &'static Parcels,
    dice: Dice,
    /// Objects that answer to an interface, with its name.
    targets: Vec<(Binder, String)>,
    objects: Vec<Binder>,
}

impl Parcels {
    pub fn new() -> sys::Result<Self> {
        let mut outline = Self::default();
        for line in fs::read_to_string("/system/etc/interfaces")?.leak().lines() {
            // Only the types of a call's own fields matter here.
            let words = line.split(' ').take_while(|word| *word != "->");
            let words = words.map(|word| word.rsplit(':').next().unwrap_or(word));
            match words.collect::<Vec<_>>()[..] {
                ["interface" | "union" | "enum", ..] => {}
                ["parcelable", name, ref fields @ ..] => {
                    drop(outline.structures.insert(name, fields.into()))
                }
                [kind, interface, name, code, ref parameters @ ..] => {
                    outline.methods.push(Method {
                        interface,
                        name,
                        code: code.parse().expect("a code"),
                        flags: if kind == "oneway" { FLAG_ONEWAY } else { 0 },
                        parameters: parameters.into(),
                    })
                }
                _ => panic!("{line} is no outline"),
            }
        }
        Ok(outline)
    }
}

impl Abuse for Parcels {
    fn names(&self) -> Vec<String> {
        let short = |method: &Method| method.interface.rsplit('.').next().unwrap_or_default();
        self.methods
            .iter()
            .map(|method| format!("{}.{}", short(method), method.name))
            .collect()
    }

    fn work(&'static self, dice: Dice, tally: Tally) {
        binder::start_thread_pool();
        let objects = vec![Binder::token(), Binder::token()];
        let mut caller = Caller {
            outline: self,
            dice,
            targets: Vec::new(),
            objects,
        };
        // Every priority of service.
        let names = binder::services::manager()
            .list_services(15)
            .expect("there is a list");
        names
            .iter()
            .filter_map(|name| binder::services::check(name))
            .for_each(|service| caller.meet(service));
        for _ in 0..LIFE {
            let index = caller.dice.below(self.methods.len());
            if let Some(succeeded) = caller.call(&self.methods[index]) {
                tally.note(index, succeeded);
            }
        }
    }

    fn patience(&self) -> u32 {
        500
    }
}

impl Caller {
    fn meet(&mut self, object: Binder) {
        if self.objects.contains(&object) {
            return;
        }
        self.targets.extend(
            object
                .interface_descriptor()
                .map(|name| (object.clone(), name)),
        );
        self.objects.push(object);
    }

    /// Whether the method accepted the call, or `None` if no known object has that method.
    fn call(&mut self, method: &Method) -> Option<bool> {
        let targets = self
            .targets
            .iter()
            .filter(|target| target.1 == method.interface);
        let targets: Vec<_> = targets.map(|target| target.0.clone()).collect();
        let target = targets.get(self.dice.below(targets.len().max(1)))?;
        let mut data = Parcel::for_interface(method.interface);
        let start = data.data().len();
        method
            .parameters
            .iter()
            .for_each(|kind| self.write(&mut data, kind));
        if self.dice.one_in(4) {
            let (mut bytes, objects) = data.into_parts();
            if objects.is_empty() {
                bytes.splice(start.., self.dice.mutate(&bytes[start..]));
            } else {
                self.dice.scribble(&mut bytes[start..]);
            }
            data = Parcel::from_parts(bytes, objects);
        }
        let Ok(reply) = target.transact(method.code, data, method.flags) else {
            return Some(false);
        };
        for (_, object) in reply.objects() {
            if let Object::Binder(object) = object {
                self.meet(object.clone());
            }
        }
        Some(method.flags == FLAG_ONEWAY || reply.void_result().is_ok())
    }

    fn number(&mut self) -> i64 {
        match self.dice.below(8) {
            0 | 1 => self.dice.edge() as i64,
            2 => *self
                .dice
                .pick(&[-1, 100, 480, 1000, 2000, 2038, sys::process::uid().into()]),
            _ => self.dice.below(4) as i64,
        }
    }

    fn text(&mut self) -> String {
        let text = self.dice.pick(&TEXTS);
        text.repeat(if self.dice.one_in(50) { 2000 } else { 1 })
    }

    fn component(&mut self) -> ComponentName {
        ComponentName::new(LAB, &format!("{LAB}{}", self.dice.pick(&CLASSES)))
    }

    fn intent(&mut self) -> Intent {
        let intent =
            Intent::new(&self.text()).with_flags(self.dice.any() as u32 & self.dice.any() as u32);
        match self.dice.below(4) {
            0 => intent,
            1 => intent
                .with_data(Uri::parse(&self.text()))
                .with_type(&self.text()),
            _ => intent.with_component(self.component()),
        }
    }

    /// Writes a value of the type that AIDL calls `kind`.
    fn write(&mut self, data: &mut Parcel, kind: &str) {
        if let Some(element) = kind.strip_suffix("[]") {
            let len = self.dice.below(4);
            data.write(&(len as i32));
            let words = if element == "byte" { len.min(1) } else { len };
            return (0..words).for_each(|_| self.write(data, element));
        }
        if let Some(fields) = self.outline.structures.get(kind) {
            let mut inner = Parcel::new();
            fields
                .iter()
                .for_each(|field| self.write(&mut inner, field));
            data.write(&true).write(&(4 + inner.data().len() as i32));
            let (mut bytes, mut objects) = core::mem::take(data).into_parts();
            objects.extend(
                inner
                    .objects()
                    .iter()
                    .map(|(at, object)| (at + bytes.len(), object.clone())),
            );
            bytes.extend(inner.data());
            *data = Parcel::from_parts(bytes, objects);
            return;
        }
        let [a, b, c, d] = [(); 4].map(|()| self.number());
        match kind {
            "boolean" => data.write(&self.dice.one_in(2)),
            "long" => data.write(&a),
            "float" => data.write(
                self.dice
                    .pick(&[0.0, 0.5, 1.0, -1e30, f32::NAN, f32::INFINITY]),
            ),
            "double" => data.write(self.dice.pick(&[0.0, 0.5, 51.5, -1e300, f64::NAN])),
            "String" => data.write(&self.text()),
            "Intent" => data.write(&self.intent()),
            "IntentFilter" => data.write(&IntentFilter::new(&self.text()).with_priority(a as i32)),
            "ComponentName" => data.write(&self.component()),
            "Uri" => data.write(&Uri::parse(&self.text())),
            "Bundle" => data.write(
                &Bundle::default()
                    .with(&self.text(), self.text())
                    .with("n", a),
            ),
            "Rect" => data.write(&Rect {
                left: a as i32,
                top: b as i32,
                right: c as i32,
                bottom: d as i32,
            }),
            "ParcelFileDescriptor" => match File::in_memory("argument") {
                Ok(file) => data.write(&binder::file::wrap(file)),
                Err(_) => data,
            },
            _ if kind.starts_with('I') && kind[1..].starts_with(char::is_uppercase) => {
                // The first two are our own.
                let among = if self.dice.one_in(2) {
                    2
                } else {
                    self.objects.len()
                };
                data.write(self.dice.pick(&self.objects[..among]))
            }
            _ => data.write(&(a as i32)),
        };
    }
}
