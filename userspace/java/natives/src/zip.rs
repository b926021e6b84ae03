//! Compression, checksums, and the resources in a jar. Android: zlib, under `java.util.zip`.

use alloc::{boxed::Box, string::String, vec, vec::Vec};
use apk::Apk;
use miniz_oxide::deflate::core::{CompressorOxide, create_comp_flags_from_zip_params};
use miniz_oxide::deflate::stream::deflate;
use miniz_oxide::inflate::stream::{InflateState, inflate};
use miniz_oxide::{DataFormat, MZError, MZFlush, MZStatus};
use sys::sync::Mutex;
use vm::{Outcome, Ref, Thread, exceptions, natives, natives::Natives};

pub const NATIVES: &[Natives] = natives! {
    "Llibcore/io/ClassPath;" {
        "hasEntry" => has_entry,
        "readEntry" => read_entry,
    }
    "Ljava/util/zip/Zlib;" {
        "newInflater" => new_inflater,
        "newDeflater" => new_deflater,
        "step" => step,
        "free" => |_: &mut Thread, handle: i32| {
            take(handle, Slot::Free);
            Ok(())
        },
        "crc32" => crc32,
        "adler32" => adler32,
    }
};

fn has_entry(thread: &mut Thread, zip: String, name: String) -> Outcome<bool> {
    Ok(thread.blocking(|| Apk::open_path(&zip).is_ok_and(|zip| zip.entry(&name).is_ok())))
}

fn read_entry(thread: &mut Thread, zip: String, name: String) -> Outcome<Option<Ref>> {
    let read = thread.blocking(|| {
        let zip = Apk::open_path(&zip).ok()?;
        zip.entry(&name).is_ok().then(|| zip.read(&name))
    });
    match read {
        Some(Ok(bytes)) => thread.new_bytes(&bytes).map(Some),
        Some(Err(failure)) => Err(thread.throw(exceptions::IO, format_args!("{zip}: {failure}"))),
        None => Ok(None),
    }
}

fn crc32(thread: &mut Thread, sum: i32, array: Ref, start: i32, count: i32) -> Outcome<i32> {
    let mut hasher = crc32fast::Hasher::new_with_initial(sum as u32);
    hasher.update(&thread.read_array(array, start, count)?);
    Ok(hasher.finalize() as i32)
}

fn adler32(thread: &mut Thread, sum: i32, array: Ref, start: i32, count: i32) -> Outcome<i32> {
    let mut hasher = adler2::Adler32::from_checksum(sum as u32);
    hasher.write_slice(&thread.read_array(array, start, count)?);
    Ok(hasher.checksum() as i32)
}

enum Stream {
    Inflater(Box<InflateState>),
    Deflater(Box<CompressorOxide>),
}

enum Slot {
    Free,
    Idle(Stream),
    /// A thread has taken it out, to work on it with no lock held.
    Busy,
}

/// Java knows a stream by its place here, where Android's classes hold a pointer.
static STREAMS: Mutex<Vec<Slot>> = Mutex::new(Vec::new());

fn add(stream: Stream) -> i32 {
    let mut slots = STREAMS.lock();
    let free = slots.iter().position(|slot| matches!(slot, Slot::Free));
    let handle = free.unwrap_or_else(|| {
        slots.push(Slot::Free);
        slots.len() - 1
    });
    slots[handle] = Slot::Idle(stream);
    handle as i32
}

/// Takes an idle stream out of its slot, and leaves `instead` there.
fn take(handle: i32, instead: Slot) -> Option<Stream> {
    let mut slots = STREAMS.lock();
    let slot = slots.get_mut(handle as usize)?;
    match core::mem::replace(slot, instead) {
        Slot::Idle(stream) => Some(stream),
        other => {
            *slot = other;
            None
        }
    }
}

fn new_inflater(_: &mut Thread, is_raw: bool) -> Outcome<i32> {
    let format = if is_raw {
        DataFormat::Raw
    } else {
        DataFormat::Zlib
    };
    Ok(add(Stream::Inflater(InflateState::new_boxed(format))))
}

fn new_deflater(_: &mut Thread, is_raw: bool, level: i32, strategy: i32) -> Outcome<i32> {
    // zlib's way to ask for no header is a negative size of window.
    let window_bits = if is_raw { -15 } else { 15 };
    let flags = create_comp_flags_from_zip_params(level, window_bits, strategy);
    Ok(add(Stream::Deflater(Box::new(CompressorOxide::new(flags)))))
}

/// Feeds a stream. The result has the bytes read in its lowest 24 bits, those written in the next
/// 24, and above them 1 if the stream has ended. It is -1 for damaged data.
#[expect(clippy::too_many_arguments, reason = "they are the Java method's")]
fn step(
    thread: &mut Thread,
    handle: i32,
    flush: i32,
    input: Ref,
    input_start: i32,
    input_count: i32,
    output: Ref,
    output_start: i32,
    room: i32,
) -> Outcome<i64> {
    const MAX_ROOM: i32 = 64 << 10;
    let input = thread.read_array(input, input_start, input_count)?;
    let mut bytes = vec![0; room.clamp(0, MAX_ROOM) as usize];
    let (Ok(flush), Some(mut stream)) = (MZFlush::new(flush), take(handle, Slot::Busy)) else {
        return Err(thread.throw(exceptions::ILLEGAL_ARGUMENT, "no such stream or flush"));
    };
    let result = thread.blocking(|| match &mut stream {
        Stream::Inflater(state) => inflate(state, &input, &mut bytes, flush),
        Stream::Deflater(state) => deflate(state, &input, &mut bytes, flush),
    });
    STREAMS.lock()[handle as usize] = Slot::Idle(stream);

    thread.write_array(output, output_start, &bytes[..result.bytes_written])?;
    let has_ended = match result.status {
        Ok(status) => status == MZStatus::StreamEnd,
        // It needs more input, or more room.
        Err(MZError::Buf) => false,
        Err(_) => return Ok(-1),
    };
    let (read, written) = (result.bytes_consumed as i64, result.bytes_written as i64);
    Ok(i64::from(has_ended) << 48 | written << 24 | read)
}
