//! Looks up what an instruction's index names, by the rules of JVMS 5.4.3, and remembers it.
//! Android: `ClassLinker::ResolveType`, `ResolveField` and `ResolveMethod`.
//!
//! Differs from Android: access is checked only for the first class of a file that uses a member,
//! and not at all within the boot class path.

use super::dispatch::Inherited;
use super::method::Wanted;
use super::{Class, DexCache, Field, Method, field_row};
use crate::exceptions::*;
use crate::{Ref, Thread};
use alloc::{format, string::String};
use core::sync::atomic::Ordering::{Relaxed, Release};
use dex::{Mutf8, access, descriptor};

/// A row of the cache that has none of [`field_row`]'s marks names a field that always needs the
/// slow way: it has the class's id, and below that the field's place, if that is under this.
const PLACES: u32 = 1 << 13;

impl Thread {
    pub(crate) fn resolve_string(&mut self, dex: &DexCache, index: u32) -> Outcome<Ref> {
        let Some(text) = dex.file.try_string(index) else {
            let message = format_args!("string {index} in {} is damaged", dex.location);
            return Err(self.throw(CLASS_FORMAT, message));
        };
        let string = self.new_string_from(text)?;
        let string = self.vm.intern(string, true);
        dex.strings[index as usize].store(string.address(), Release);
        Ok(string)
    }

    pub(crate) fn resolve_type(&mut self, dex: &DexCache, index: u32) -> Outcome<&'static Class> {
        let Some(row) = dex.types.get(index as usize) else {
            let message = format_args!("{} has no type {index}", dex.location);
            return Err(self.throw(CLASS_FORMAT, message));
        };
        match row.get() {
            Some(class) => Ok(class),
            None => Ok(row.set(self.link_class(dex.loader, dex.file.descriptor(index))?)),
        }
    }

    /// A type that an instruction of `user` names.
    pub(crate) fn resolve_type_for(
        &mut self,
        user: &Method,
        index: u32,
    ) -> Outcome<&'static Class> {
        if let Some(class) = user.dex.types.get(index as usize).and_then(|row| row.get()) {
            return Ok(class);
        }
        let class = self.link_class(user.dex.loader, user.dex.file.descriptor(index))?;
        self.check_class_access(user.class(), class)?;
        Ok(user
            .dex
            .types
            .get(index as usize)
            .map_or(class, |row| row.set(class)))
    }

    /// A field, and the class that declares it, which is then initialised if the field is static.
    pub(crate) fn resolve_field(
        &mut self,
        user: &Method,
        index: u16,
        is_static: bool,
    ) -> Outcome<(&'static Class, &'static Field)> {
        let row = &user.dex.fields[usize::from(index)];
        let named = row.load(Relaxed);
        let is_marked =
            named & (field_row::INSTANCE | field_row::STATIC | field_row::VOLATILE) != 0;
        let (class, place) = match self
            .vm
            .class_with_id(named / 4 / PLACES)
            .filter(|_| !is_marked)
        {
            Some(class) => (class, (named / 4 % PLACES) as usize),
            None => self.search_field(user, index, is_static)?,
        };
        let field = &class.fields[place];
        if (field.access & access::STATIC != 0) != is_static {
            let kind = if is_static { "a static" } else { "an instance" };
            let message = format_args!(
                "Expected '{}' to be {kind} field",
                user.dex.pretty_field(index)
            );
            return Err(self.throw(INCOMPATIBLE_CLASS_CHANGE, message));
        }
        let is_volatile = field.access & access::VOLATILE != 0;
        if !is_static {
            let mark = if is_volatile {
                field_row::VOLATILE
            } else {
                field_row::INSTANCE
            };
            row.store(field.offset + mark, Relaxed);
            return Ok((class, field));
        }
        self.initialize(class)?;
        if class.is_initialized() && !is_volatile {
            let address = self.mirror_of(class)?.address() + self.vm.known().statics + field.offset;
            row.store(address + field_row::STATIC, Release);
        } else if named == 0 && place < PLACES as usize {
            row.store((u32::from(class.id) * PLACES + place as u32) * 4, Relaxed);
        }
        Ok((class, field))
    }

    fn search_field(
        &mut self,
        user: &Method,
        index: u16,
        is_static: bool,
    ) -> Outcome<(&'static Class, usize)> {
        let file = &user.dex.file;
        let id = file.fields[usize::from(index)];
        let (name, value_type) = (file.string(id.name), file.descriptor(id.value_type));
        let named = self.resolve_type_for(user, id.class.into())?;
        // A class, then the interfaces that it adds, and then its superclass.
        let mut searched = named.lineage().flat_map(|class| {
            let inherited = class
                .superclass
                .map_or(0, |parent| parent.implemented.len());
            let added = class.implemented[inherited..]
                .iter()
                .rev()
                .map(|row| row.interface);
            core::iter::once(class).chain(added)
        });
        let found = searched.find_map(|class| {
            let has_type = |&place: &usize| class.field_type(&class.fields[place]) == value_type;
            Some((class, class.fields_named(name).find(has_type)?))
        });
        let Some((class, place)) = found else {
            let kind = if is_static { "static" } else { "instance" };
            let message = format_args!(
                "No {kind} field {name} of type {value_type} in {}",
                searched_in(named)
            );
            return Err(self.throw(NO_SUCH_FIELD, message));
        };
        if !may_use(user.class(), class, class.fields[place].access) {
            let message = format_args!(
                "Field '{class}.{name}' is inaccessible to class '{}'",
                user.class()
            );
            return Err(self.throw(ILLEGAL_ACCESS, message));
        }
        Ok((class, place))
    }

    /// The method that a call names. `kind` is the call's, such as "virtual".
    pub(crate) fn resolve_method(
        &mut self,
        user: &Method,
        index: u16,
        kind: &str,
    ) -> Outcome<&'static Method> {
        let row = &user.dex.methods[usize::from(index)];
        if let Some(method) = row.get() {
            return Ok(method);
        }
        let named =
            self.resolve_type_for(user, user.dex.file.methods[usize::from(index)].class.into())?;
        if kind
            == if named.is_interface() {
                "virtual"
            } else {
                "interface"
            }
        {
            let (found, expected) = if named.is_interface() {
                ("interface", "class")
            } else {
                ("class", "interface")
            };
            let message = format_args!("Found {found} {named}, but {expected} was expected");
            return Err(self.throw(INCOMPATIBLE_CLASS_CHANGE, message));
        }
        let wanted = Wanted::new(user.dex, index.into());
        // Even a constructor is looked for in superclasses: R8 drops those that only forward.
        let declared = named.lineage().find_map(|class| {
            let (direct, virtuals) = class.methods.split_at(class.direct_count);
            let found = wanted.among(virtuals).or_else(|| wanted.among(direct))?;
            // An interface has only the public methods of `Object`.
            (class == named || !named.is_interface() || found.is_public()).then_some(found)
        });
        let method = match declared.map_or_else(|| named.inherited(&wanted), Inherited::One) {
            Inherited::One(method) => method,
            // Any other call chooses again, by its receiver's class.
            Inherited::Conflict(one, _) if kind != "super" => one,
            Inherited::Conflict(one, other) => return Err(self.throw_conflict(one, other)),
            Inherited::Nothing => {
                let Wanted {
                    name, signature, ..
                } = wanted;
                let message = format_args!(
                    "No {kind} method {name}{signature} in {}",
                    searched_in(named)
                );
                return Err(self.throw(NO_SUCH_METHOD, message));
            }
        };
        let is_array_clone = named.component.is_some() && wanted.name == "clone";
        if !may_use(user.class(), method.class(), method.access) && !is_array_clone {
            let message = format_args!(
                "Method '{method}' is inaccessible to class '{}'",
                user.class()
            );
            return Err(self.throw(ILLEGAL_ACCESS, message));
        }
        Ok(row.set(method))
    }

    pub(super) fn check_class_access(&mut self, user: &Class, class: &Class) -> Outcome<()> {
        if may_use(user, class, class.access & access::PUBLIC) {
            return Ok(());
        }
        let message = format_args!("Illegal class access: '{user}' attempting to access '{class}'");
        Err(self.throw(ILLEGAL_ACCESS, message))
    }

    /// A method of a class or of its superclasses, by its name and a signature such as `(I)V`.
    /// JNI: `GetMethodID`.
    pub fn find_method(
        &mut self,
        class: &'static Class,
        name: &str,
        signature: &str,
    ) -> Outcome<&'static Method> {
        let searched = class
            .lineage()
            .chain(class.implemented.iter().map(|row| row.interface));
        let mut named = searched.flat_map(|class| class.methods_named(name.into()));
        named
            .find(|method| method.signature().is(signature))
            .ok_or_else(|| {
                self.throw(
                    NO_SUCH_METHOD,
                    format_args!("No method {name}{signature} in {}", searched_in(class)),
                )
            })
    }
}

/// Whether `user` may use something with these flags that `owner` declares.
fn may_use(user: &Class, owner: &Class, flags: u32) -> bool {
    if flags & access::PUBLIC != 0 || user == owner || user.loader.object.is_none() {
        return true;
    }
    let inherits = flags & access::PROTECTED != 0 && owner.is_assignable_from(user);
    flags & access::PRIVATE == 0 && (inherits || user.shares_package_with(owner))
}

fn searched_in(class: &Class) -> String {
    let mut text = format!("class {} or its super classes", class.descriptor);
    if let Some((dex, _)) = class.definition {
        text += &format!(" (declaration of '{class}' appears in {})", dex.location);
    }
    text
}

impl Class {
    fn field_type(&self, field: &Field) -> Mutf8<'static> {
        self.definition.map_or(Mutf8::DAMAGED, |(dex, _)| {
            dex.file
                .descriptor(dex.file.fields[field.index as usize].value_type)
        })
    }

    /// A field of its instances that the machine and the core library have agreed on.
    pub(crate) fn known_field(&self, name: &str) -> &Field {
        // The platform's own, should a subclass have one of the same name.
        let declared = self
            .lineage()
            .filter(|class| class.loader.object.is_none())
            .filter_map(|class| {
                class
                    .fields_named(name.into())
                    .find(|&place| place >= class.static_count)
                    .map(|place| &class.fields[place])
            });
        declared
            .last()
            .unwrap_or_else(|| panic!("{self} has no field {name}"))
    }

    pub(crate) fn field_offset(&self, name: &str) -> u32 {
        self.known_field(name).offset
    }
}

impl DexCache {
    /// Such as `int org.example.Point.x`.
    pub fn pretty_field(&self, index: u16) -> String {
        let id = self.file.fields[usize::from(index)];
        let [value_type, class] =
            [id.value_type, id.class].map(|index| descriptor::pretty(self.file.descriptor(index)));
        format!("{value_type} {class}.{}", self.file.string(id.name))
    }

    /// Such as `int java.lang.String.length()`.
    pub fn pretty_method(&'static self, index: u16) -> String {
        let class = self
            .file
            .descriptor(self.file.methods[usize::from(index)].class);
        Wanted::new(self, index.into()).pretty(class)
    }
}
