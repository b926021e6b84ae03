//! Takes an exception to its handler. Android: `MoveToExceptionHandler`,
//! `ArtMethod::FindCatchBlock`.

use crate::objects::stack_trace::Place;
use crate::{Outcome, Thread, Thrown};
use dex::opcodes::MOVE_EXCEPTION;

impl Thread {
    /// Pops frames until one catches it, and leaves that one at its handler. If it comes to a
    /// boundary first, the exception goes on to the Rust code that made the call.
    pub(super) fn unwind(&mut self, thrown: Thrown) -> Outcome<()> {
        self.pin(thrown.0);
        self.exception = None;
        while let Some(place) = self.stack.place() {
            if let Some(handler) = self.find_handler(place, thrown) {
                self.stack.jump(handler);
                // A handler that has no use for the exception does not take it, and lets it die.
                let first = place
                    .method
                    .bytecode()
                    .map(|code| code.units[handler as usize] as u8);
                self.exception = Some(thrown.0).filter(|_| first == Some(MOVE_EXCEPTION));
                // A handler may lead back to its own `throw` with no branch between.
                self.safepoint();
                return Ok(());
            }
            // A `synchronized` method has a handler of its own, which leaves its monitor.
            self.stack.pop();
        }
        self.stack.pop();
        Err(thrown)
    }

    fn find_handler(&mut self, Place { method, pc }: Place, thrown: Thrown) -> Option<u32> {
        let code = method.bytecode()?;
        let class = self.vm.class_of(thrown.0);
        let mut handlers = code.handlers(code.try_at(pc)?).ok()?.into_iter();
        // Only a class that the exception has by name is resolved, so an absent one does no harm.
        // The name must do if that fails, as it may when the heap or the stack is full.
        let mut catches = |index: u32| {
            let name = method.dex.file.descriptor(index);
            class.lineage().any(|ancestor| ancestor.descriptor == name)
                && self
                    .resolve_type(method.dex, index)
                    .ok()
                    .is_none_or(|caught| caught.is_assignable_from(class))
        };
        handlers
            .find(|handler| handler.catches.is_none_or(&mut catches))
            .map(|handler| handler.pc)
    }
}
