//! In DEX a synchronized method takes its lock itself, as if its body were a synchronized block.

use dex::access::{DECLARED_SYNCHRONIZED, SYNCHRONIZED};
use dex::opcodes::*;

use crate::bytecode::{Bytecode, DUP, Handler, Operand, Step};
use crate::class::Method;
use crate::names::Kind;

pub fn make_explicit<'a>(method: &mut Method<'a>, code: &mut Bytecode<'a>) {
    if method.access & SYNCHRONIZED == 0 {
        return;
    }
    method.access ^= SYNCHRONIZED | DECLARED_SYNCHRONIZED;
    let (lock, start, end) = (code.slots, code.labels, code.labels + 1);
    code.slots += 1;
    code.labels += 2;
    let plain = |opcode| Step::Do(opcode, Operand::None);
    let unlock = [Step::Load(Kind::Object, lock), plain(MONITOR_EXIT)];

    let body = std::mem::take(&mut code.steps);
    code.steps.push(if method.is_static() {
        Step::Do(CONST_CLASS, Operand::Type(method.id.class))
    } else {
        Step::Load(Kind::Object, 0)
    });
    let keep = Step::Store(Kind::Object, lock, None);
    code.steps
        .extend([DUP, keep, plain(MONITOR_ENTER), Step::Label(start)]);
    for step in body {
        if let Step::Do(RETURN_VOID..=RETURN_OBJECT, _) = step {
            code.steps.extend(unlock);
        }
        code.steps.push(step);
    }
    // What the body does not catch unlocks on its way out.
    code.steps.push(Step::Label(end));
    code.steps.extend(unlock);
    code.steps.push(plain(THROW));
    code.handlers.push(Handler {
        start,
        end,
        target: end,
        catches: None,
    });
}
