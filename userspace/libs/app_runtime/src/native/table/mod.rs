//! The functions of [`app_abi::Table`], which documents them. Android: bionic and the NDK.

mod files;
#[allow(unsafe_code)]
mod memory;
mod threads;

use alloc::{string::String, string::ToString};
use app_abi::{Bytes, Closure, Sink, Table, Text};
use graphics::Bitmap;
use liblog::{Buffer, Priority};
use parcel::Object;
use sys::Errno;

static TABLE: Table = Table {
    version: app_abi::VERSION,
    allocate: memory::allocate,
    reallocate: memory::reallocate,
    free: memory::free,
    log,
    abort,
    describe_error,
    uptime,
    wall_clock,
    my_pid,
    my_uid,
    is_main_thread: threads::is_main_thread,
    spawn: threads::spawn,
    wait: threads::wait,
    wake: threads::wake,
    spawn_looper: threads::spawn_looper,
    quit_looper: threads::quit_looper,
    post: threads::post,
    post_idle: threads::post_idle,
    cancel: threads::cancel,
    watch: threads::watch,
    unwatch: threads::unwatch,
    open: files::open,
    pipe: files::pipe,
    seek: files::seek,
    metadata: files::metadata,
    read_dir: files::read_dir,
    create_dir: files::create_dir,
    remove: files::remove,
    rename: files::rename,
    get_property,
    set_property,
    get_service,
    calling_pid,
    calling_uid,
    as_self,
    decode_bitmap,
    create_bitmap,
    free_bitmap,
    sync: files::sync,
};

/// Makes the caller the main thread, whose looper `main` posts to.
pub fn install(main: sys::looper::Handler) {
    threads::become_main_thread(main);
    app_abi::install(&TABLE);
}

/// A result as the table gives it: the number, or the negated errno.
fn number(result: sys::Result<i64>) -> i64 {
    result.unwrap_or_else(|errno| -i64::from(errno.0))
}

extern "C" fn log(priority: u32, tag: Text, message: Text) {
    let priority = match priority {
        ..=2 => Priority::Verbose,
        3 => Priority::Debug,
        4 => Priority::Info,
        5 => Priority::Warn,
        6.. => Priority::Error,
    };
    liblog::write(Buffer::Main, priority, &tag, &message);
}

extern "C" fn abort(message: Text, file: Text, line: u32) -> ! {
    crate::crash::fatal(&message, &file, line)
}

extern "C" fn describe_error(errno: i32, text: Sink) {
    text.put_text(&Errno(errno).to_string());
}

extern "C" fn uptime() -> u64 {
    sys::time::uptime().as_nanos() as u64
}

extern "C" fn wall_clock() -> u64 {
    sys::time::since_epoch().as_nanos() as u64
}

extern "C" fn my_pid() -> i32 {
    sys::process::id()
}

extern "C" fn my_uid() -> u32 {
    sys::process::uid()
}

extern "C" fn get_property(name: Text, value: Sink) {
    value.put_text(&properties::get(&name).unwrap_or_default());
}

extern "C" fn set_property(name: Text, value: Text, refusal: Sink) -> bool {
    let set = properties::set(&name, &value);
    set.inspect_err(|why| refusal.put_text(&why.to_string()))
        .is_ok()
}

extern "C" fn get_service(name: Text, service: Sink) {
    service.put_objects(binder::services::check(&name).map(Object::Binder));
}

extern "C" fn calling_pid() -> i32 {
    binder::calling_pid()
}

extern "C" fn calling_uid() -> u32 {
    binder::calling_uid()
}

extern "C" fn as_self(work: Closure) {
    let _restored_on_drop = binder::clear_calling_identity();
    work.call();
}

extern "C" fn decode_bitmap(png: Bytes, size: &mut [i32; 2], refusal: Sink) -> i32 {
    let bitmap = Bitmap::decode(&png);
    if let Ok(bitmap) = &bitmap {
        *size = [bitmap.width(), bitmap.height()];
    }
    register(bitmap, refusal)
}

extern "C" fn create_bitmap(pixels: Bytes, size: &[i32; 2], refusal: Sink) -> i32 {
    let pixels = pixels
        .as_chunks()
        .0
        .iter()
        .map(|pixel| u32::from_le_bytes(*pixel));
    register(Bitmap::new(size[0], size[1], pixels.collect()), refusal)
}

fn register(bitmap: Result<Bitmap, String>, refusal: Sink) -> i32 {
    bitmap
        .inspect_err(|why| refusal.put_text(why))
        .map_or(0, widgets::register_bitmap)
}

extern "C" fn free_bitmap(number: i32) {
    widgets::free_bitmap(number);
}
