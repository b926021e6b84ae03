//! Which method a virtual call runs. Android: `ClassLinker::LinkMethods`.
//!
//! A class's *vtable* starts as a copy of its superclass's. A method that overrides another takes
//! its row, and any other gets a new one. So a call finds its method at one index in every
//! subclass.
//!
//! An interface's method can have no such index, as unrelated classes implement it. A class has an
//! *itable* instead, with a run of rows for each of its interfaces.
//!
//! Differs from Android, which fills both at once and copies default methods into the vtable. Here
//! a row of the itable is filled at its first call, by the rules of JVMS 5.4.6.

use super::class::Implemented;
use super::method::{NOT_IN_VTABLE, Wanted};
use super::{Class, Method};
use crate::Thread;
use crate::exceptions::*;
use alloc::vec::Vec;
use dex::access;

/// What the interfaces of a class offer for one method.
pub enum Inherited {
    Nothing,
    /// A default method, or else an abstract one.
    One(&'static Method),
    /// Default methods of interfaces of which neither extends the other.
    Conflict(&'static Method, &'static Method),
}

impl Thread {
    /// Builds a class's two tables, and makes it one of the machine's.
    pub(super) fn link(
        &mut self,
        mut class: Class,
        mut methods: Vec<Method>,
    ) -> Outcome<&'static Class> {
        let inherited = class.superclass.map_or(&[][..], |parent| &parent.vtable);
        // Each is a row of the vtable, and the place in `methods` of what goes there.
        let mut overriding = Vec::new();
        let mut rows = inherited.len();
        let virtuals = if class.is_interface() {
            0..0
        } else {
            class.direct_count..methods.len()
        };
        for place in virtuals.clone() {
            let method = &mut methods[place];
            let wanted = method.wanted();
            // It may override more than one, if a class between could not see the higher.
            for ancestor in class.lineage().skip(1) {
                let Some(old) = wanted
                    .among(ancestor.virtual_methods())
                    .filter(|old| old.can_be_overridden_by(&class))
                else {
                    continue;
                };
                if old.access & access::FINAL != 0 {
                    let message = format_args!("Class {class} overrides final method {old}");
                    return Err(self.throw(LINKAGE, message));
                }
                overriding.push((usize::from(old.vtable_index), place));
                method.vtable_index = method.vtable_index.min(old.vtable_index);
            }
            if method.vtable_index == NOT_IN_VTABLE {
                method.vtable_index = rows as u16;
                rows += 1;
            } else if wanted.name == "finalize" && wanted.signature.is("()V") {
                class.has_finalizer = !method.is_empty();
            }
        }
        if rows >= usize::from(NOT_IN_VTABLE) {
            return Err(self.throw(
                CLASS_FORMAT,
                format_args!("{class} has too many virtual methods"),
            ));
        }

        let methods: &'static [Method] = methods.leak();
        let mut vtable = Vec::with_capacity(rows);
        vtable.extend(inherited);
        vtable.extend(
            methods[virtuals]
                .iter()
                .filter(|method| usize::from(method.vtable_index) >= inherited.len()),
        );
        for (row, place) in overriding {
            vtable[row] = &methods[place];
        }
        class.methods = methods;
        class.vtable = vtable.into();
        gather_interfaces(&mut class);

        let installed = self.vm.classes.install(class);
        installed.ok_or_else(|| self.throw(OUT_OF_MEMORY, "more than 65,535 classes are loaded"))
    }

    /// What a call of `method` runs on an instance of `class`.
    pub(crate) fn select(
        &mut self,
        class: &'static Class,
        method: &'static Method,
    ) -> Outcome<&'static Method> {
        if !method.class().is_assignable_from(class) {
            let message = format_args!(
                "Class '{class}' does not implement interface '{}' in call to '{method}'",
                method.class()
            );
            return Err(self.throw(INCOMPATIBLE_CLASS_CHANGE, message));
        }
        if let Some(selected) = class.selected(method) {
            return Ok(selected);
        }
        let Some(row) = class
            .itable_row(method)
            .filter(|_| method.access & access::PRIVATE == 0)
        else {
            // Nothing overrides a constructor or a private method.
            return Ok(method);
        };
        let wanted = method.wanted();
        let selected = match class
            .lineage()
            .find_map(|class| wanted.among(class.virtual_methods()))
        {
            Some(own) if own.access & access::PUBLIC != 0 => own,
            Some(hidden) => {
                let message = format_args!(
                    "Method '{hidden}' implementing interface method '{method}' is not public"
                );
                return Err(self.throw(ILLEGAL_ACCESS, message));
            }
            None => match class.inherited(&wanted) {
                Inherited::Nothing => method,
                Inherited::One(default) => default,
                Inherited::Conflict(one, other) => return Err(self.throw_conflict(one, other)),
            },
        };
        Ok(class.itable[row].set(selected))
    }

    pub(super) fn throw_conflict(&mut self, one: &Method, other: &Method) -> Thrown {
        let message = format_args!("Conflicting default method implementations {one} and {other}");
        self.throw(INCOMPATIBLE_CLASS_CHANGE, message)
    }
}

fn gather_interfaces(class: &mut Class) {
    let mut implemented = class
        .superclass
        .map(|parent| parent.implemented.to_vec())
        .unwrap_or_default();
    let mut rows = implemented
        .last()
        .map_or(0, |last| last.first_row + last.interface.methods.len());
    for &named in &class.interfaces {
        for interface in named
            .implemented
            .iter()
            .map(|row| row.interface)
            .chain([named])
        {
            if implemented.iter().all(|row| row.interface != interface) {
                implemented.push(Implemented {
                    interface,
                    first_row: rows,
                });
                rows += interface.methods.len();
            }
        }
    }
    class.implemented = implemented.into();
    if !class.is_interface() {
        class.itable = (0..rows).map(|_| Default::default()).collect();
    }
}

impl Class {
    /// The quick part of [`Thread::select`]: what one of the two tables already says.
    #[inline(always)]
    pub(crate) fn selected(&self, method: &Method) -> Option<&'static Method> {
        match self.vtable.get(usize::from(method.vtable_index)) {
            Some(selected) => Some(selected),
            None => self.itable.get(self.itable_row(method)?)?.get(),
        }
    }

    #[inline(always)]
    fn itable_row(&self, method: &Method) -> Option<usize> {
        let interface = method.class.get()?;
        let run = self
            .implemented
            .iter()
            .find(|row| row.interface == interface)?;
        Some(run.first_row + usize::from(method.place))
    }

    /// Chooses among the methods of its interfaces. One that another overrides does not count.
    pub(super) fn inherited(&self, wanted: &Wanted) -> Inherited {
        let declared = |row: &Implemented| wanted.among(row.interface.virtual_methods());
        let candidates: Vec<_> = self.implemented.iter().filter_map(declared).collect();
        let is_overridden = |method: &Method| {
            let extends =
                |other: &Class| other != method.class() && method.class().is_assignable_from(other);
            candidates.iter().any(|other| extends(other.class()))
        };
        let mut specific = candidates
            .iter()
            .copied()
            .filter(|method| !is_overridden(method));
        let mut defaults = specific
            .clone()
            .filter(|method| method.access & access::ABSTRACT == 0);
        match (defaults.next(), defaults.next()) {
            (Some(one), Some(other)) => Inherited::Conflict(one, other),
            (only, _) => only
                .or(specific.next_back())
                .map_or(Inherited::Nothing, Inherited::One),
        }
    }
}

impl Method {
    fn can_be_overridden_by(&self, class: &Class) -> bool {
        self.access & (access::PUBLIC | access::PROTECTED) != 0
            || self.class().shares_package_with(class)
    }
}
