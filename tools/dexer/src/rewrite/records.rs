//! The `toString`, `hashCode` and `equals` of a record, which javac leaves to `ObjectMethods`.

use dex::Mutf8;
use dex::opcodes::*;

use super::conversions::box_of;
use super::emitter::{Emitter, Saved};
use super::{CallSite, concatenation};
use crate::bytecode::Step;
use crate::class::Constant;
use crate::names::{Member, OBJECT, bare, shorty_letter};

const OBJECTS: &str = "Ljava/util/Objects;";

pub fn link<'a>(out: &mut Emitter<'a>, site: &CallSite<'a, '_>) -> Option<()> {
    let [Constant::Class(_), Constant::String(names), getters @ ..] = site.constants else {
        return None;
    };
    let fields = getters.iter().map(|getter| match getter {
        Constant::Handle(IGET, field) => Some(*field),
        _ => None,
    });
    let fields: Vec<_> = fields.collect::<Option<_>>()?;
    match (site.name.0, &out.save(&site.parameters)[..]) {
        (b"toString", &[this]) => {
            let last_part = bare(site.class.name).rsplit(|&byte| byte == b'/').next()?;
            let simple_name = site.class.inner_name.map_or(last_part, |name| name.0);
            concatenation::start(out, out.arena.join(&[simple_name, b"["]));
            let names = names.0.split(|&byte| byte == b';');
            for (index, (field, name)) in fields.iter().zip(names).enumerate() {
                let comma = if index == 0 { "" } else { ", " };
                concatenation::append_text(out, out.arena.join(&[comma.as_bytes(), name, b"="]));
                concatenation::append(out, field.descriptor, |out| get(out, this, field));
            }
            concatenation::append_text(out, Mutf8(b"]"));
            concatenation::finish(out);
        }
        (b"hashCode", &[this]) => hash_code(out, this, &fields),
        (b"equals", &[this, other]) => equals(out, this, other, &fields),
        _ => return None,
    }
    Some(())
}

fn get<'a>(out: &mut Emitter<'a>, record: Saved, field: &'a Member<'a>) {
    out.load(record);
    out.field(IGET, field);
}

fn hash_code<'a>(out: &mut Emitter<'a>, this: Saved, fields: &[&'a Member<'a>]) {
    if fields.is_empty() {
        out.int(0);
    }
    for (index, field) in fields.iter().enumerate() {
        if index > 0 {
            out.int(31);
            out.plain(MUL_INT);
        }
        get(out, this, field);
        // A small integer is its own hash.
        if !b"BCSI".contains(&shorty_letter(field.descriptor)) {
            let boxed = box_of(field.descriptor);
            let (class, of) = boxed.map_or((OBJECTS.into(), OBJECT), |it| (it, field.descriptor));
            let descriptor = out.arena.method_descriptor(&[of], "I".into());
            out.call(INVOKE_STATIC, class, "hashCode", descriptor);
        }
        if index > 0 {
            out.plain(ADD_INT);
        }
    }
}

fn equals<'a>(out: &mut Emitter<'a>, this: Saved<'a>, other: Saved, fields: &[&'a Member<'a>]) {
    let (differs, done) = (out.new_label(), out.new_label());
    out.load(other);
    out.typed(INSTANCE_OF, this.descriptor);
    out.step(Step::If(IF_EQZ, differs));
    out.load(other);
    out.typed(CHECK_CAST, this.descriptor);
    out.step(Step::Store(crate::names::Kind::Object, other.slot, None));
    for field in fields {
        get(out, this, field);
        get(out, other, field);
        let test = match shorty_letter(field.descriptor) {
            b'L' => {
                let descriptor = "(Ljava/lang/Object;Ljava/lang/Object;)Z";
                out.call(INVOKE_STATIC, OBJECTS, "equals", descriptor);
                IF_EQZ
            }
            // Unlike `==`, these find a NaN equal to itself.
            b'F' => {
                out.call(INVOKE_STATIC, "Ljava/lang/Float;", "compare", "(FF)I");
                IF_NEZ
            }
            b'D' => {
                out.call(INVOKE_STATIC, "Ljava/lang/Double;", "compare", "(DD)I");
                IF_NEZ
            }
            b'J' => {
                out.plain(CMP_LONG);
                IF_NEZ
            }
            _ => IF_NE,
        };
        out.step(Step::If(test, differs));
    }
    out.int(1);
    out.step(Step::Goto(done));
    out.step(Step::Label(differs));
    out.int(0);
    out.step(Step::Label(done));
}
