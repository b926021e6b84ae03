//! Objects in a payload. Linux: `binder_translate_binder` and `binder_translate_handle`.
//!
//! A pointer or a handle means something in one process only, so each is rewritten on its way:
//!
//! | the sender writes | its owner reads | any other process reads |
//! | --- | --- | --- |
//! | a pointer to its own object | | a handle |
//! | a handle | its own pointer | a handle, with a number of its own |
//!
//! Files wait until the receiver reads, since it is the receiver that gives them descriptors.

use alloc::vec::Vec;

use binder_uapi::*;

use crate::buffer::Hold;
use crate::node::Strength::{Strong, Weak};
use crate::{Driver, Error, Host, MAX_OBJECTS, NodeId, ProcessId, Result, ThreadId};

/// An object in a payload.
#[derive(Clone, Copy, Debug)]
pub struct Object {
    /// Where it lies.
    pub offset: usize,
    /// As the sender wrote it, until `prepare` has translated it.
    pub flat: FlatObject,
}

impl<H: Host> Driver<H> {
    /// Translates the objects of the buffer at `offset`, which holds them from then on.
    #[inline(never)]
    pub(crate) fn translate_all(
        &mut self,
        sender: ThreadId,
        reader: ProcessId,
        offset: u32,
        objects: &mut [Object],
        accepts_files: bool,
    ) -> Result<()> {
        let mut holds = Vec::new();
        holds.try_reserve_exact(objects.len())?;
        self.threads[sender].introduced.try_reserve(objects.len())?;
        let result = objects.iter_mut().try_for_each(|Object { flat, .. }| {
            match flat.kind {
                BINDER_TYPE_FD if accepts_files => {}
                BINDER_TYPE_FD => return Err(Error::Invalid),
                _ => holds.push(self.translate(sender, reader, flat)?),
            }
            Ok(())
        });
        // After a failure too, since it is the freeing of the buffer that lets go of them.
        self.processes[reader].buffers.holds.insert(offset, holds);
        result
    }

    fn translate(
        &mut self,
        sender: ThreadId,
        reader: ProcessId,
        flat: &mut FlatObject,
    ) -> Result<Hold> {
        let strength = match flat.kind {
            BINDER_TYPE_BINDER | BINDER_TYPE_HANDLE => Strong,
            BINDER_TYPE_WEAK_BINDER | BINDER_TYPE_WEAK_HANDLE => Weak,
            _ => return Err(Error::Invalid),
        };
        let id = if matches!(flat.kind, BINDER_TYPE_BINDER | BINDER_TYPE_WEAK_BINDER) {
            self.introduce(sender, flat)?
        } else {
            // A process can pass on only a handle that it holds, and no more strongly than it does.
            let process = self.threads[sender].process;
            let node = self.resolve(process, flat.value as u32, strength);
            node.ok_or(Error::Invalid)?
        };

        let node = &mut self.nodes[id];
        if node.owner == Some(reader) {
            // It has come home, and is a plain pointer again. So a service knows its own tokens.
            node.hold(strength);
            flat.kind = match strength {
                Strong => BINDER_TYPE_BINDER,
                Weak => BINDER_TYPE_WEAK_BINDER,
            };
            flat.value = node.object.ptr;
            flat.cookie = node.object.cookie;
            return Ok(Hold::Node(id, strength));
        }
        // Anybody else gets a number, and learns nothing of the owner's addresses.
        let handle = self.hold_handle(reader, id, strength)?;
        flat.kind = match strength {
            Strong => BINDER_TYPE_HANDLE,
            Weak => BINDER_TYPE_WEAK_HANDLE,
        };
        flat.value = handle.into();
        flat.cookie = 0;
        Ok(Hold::Handle(handle, strength))
    }

    /// The node for an object that its owner is sending.
    ///
    /// The sender's parcel keeps the object alive only until its transaction is complete. So it is
    /// this very thread that must be told to keep it, and before it reads that.
    fn introduce(&mut self, sender: ThreadId, flat: &FlatObject) -> Result<NodeId> {
        let thread = &self.threads[sender];
        // A thread that sends and never reads must not make this list grow without end.
        if thread.introduced.len() >= 4 * MAX_OBJECTS {
            return Err(Error::Exhausted);
        }
        let node = self.node_for(thread.process, flat)?;
        self.nodes[node].introducers += 1;
        self.threads[sender].introduced.push(node);
        Ok(node)
    }
}
