//! The heap, and stack traces. Android: `dalvik_system_VMRuntime.cc`, `dalvik_system_VMStack.cc`.

use super::Natives;
use crate::heap::Daemon;
use crate::objects::stack_trace::{LONGEST_TRACE, Place};
use crate::{Class, Outcome, Ref, Thread, natives};
use alloc::vec::Vec;

pub const NATIVES: &[Natives] = natives! {
    "Ldalvik/system/VMRuntime;" {
        "gc" => gc,
        "runFinalization" => run_finalization,
        "nextClearedReference" => |thread: &mut Thread| Ok(thread.next_for(Daemon::ReferenceQueue)),
        "nextFinalizable" => |thread: &mut Thread| Ok(thread.next_for(Daemon::Finalizer)),
        "freeMemory" => free_memory,
        "totalMemory" => |thread: &mut Thread| Ok(i64::from(thread.vm.heap.usage().total)),
        "maxMemory" => |thread: &mut Thread| Ok(i64::from(thread.vm.heap.usage().limit)),
    }
    "Ldalvik/system/VMStack;" {
        "getStackClass" => get_stack_class,
        "getThreadStackTrace" => get_thread_stack_trace,
        "getAllThreads" => get_all_threads,
    }
    "Ljava/lang/Throwable;" {
        "nativeFillInStackTrace" => fill_in_stack_trace,
        "nativeGetStackTrace" => get_stack_trace,
    }
};

fn gc(thread: &mut Thread) -> Outcome<()> {
    thread.collect_garbage();
    Ok(())
}

fn run_finalization(thread: &mut Thread) -> Outcome<()> {
    thread.run_finalization();
    Ok(())
}

fn free_memory(thread: &mut Thread) -> Outcome<i64> {
    let usage = thread.vm.heap.usage();
    Ok((usage.total - usage.used).into())
}

fn get_stack_class(thread: &mut Thread, depth: i32) -> Outcome<Option<&'static Class>> {
    Ok(thread.class_at_depth(depth as u32 as usize + 1))
}

fn fill_in_stack_trace(thread: &mut Thread) -> Outcome<Ref> {
    // The trace is to start where the exception is made, not inside its constructors.
    let is_making_it = |place: &Place| {
        let name = place.method.name();
        (name == "<init>" || name == "fillInStackTrace")
            && place
                .method
                .class()
                .lineage()
                .any(|class| class.descriptor == "Ljava/lang/Throwable;")
    };
    let places: Vec<_> = thread
        .places()
        .skip(1)
        .skip_while(is_making_it)
        .take(LONGEST_TRACE)
        .collect();
    thread.pack_trace(&places)
}

fn get_stack_trace(thread: &mut Thread, packed: Option<Ref>) -> Outcome<Ref> {
    let places = packed
        .map(|packed| thread.unpack_trace(packed))
        .unwrap_or_default();
    thread.new_trace_elements(&places)
}

fn get_thread_stack_trace(thread: &mut Thread, peer: Ref) -> Outcome<Ref> {
    let other = thread.vm.thread_of(peer);
    let places: Option<Vec<_>> = other.map(|other| {
        thread.stop_the_world(|| {
            let parked = other.parked.lock();
            parked
                .frames
                .iter()
                .map(|frame| frame.place)
                .take(LONGEST_TRACE)
                .collect()
        })
    });
    thread.new_trace_elements(&places.unwrap_or_default())
}

fn get_all_threads(thread: &mut Thread) -> Outcome<Ref> {
    let all = thread.vm.threads.all();
    let peers: Vec<_> = all
        .iter()
        .filter_map(|other| Some(thread.pin(other.peer()?)))
        .collect();
    thread.new_objects("Ljava/lang/Thread;", peers.into_iter(), |_, peer| {
        Ok(Some(peer))
    })
}
