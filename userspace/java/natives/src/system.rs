//! The clocks, and the process's surroundings. Android: `System.c`, `Runtime.c`.

use alloc::{string::String, vec, vec::Vec};
use sys::fs::File;
use vm::{Outcome, Ref, Thread, exceptions, natives, natives::Natives};

pub const NATIVES: &[Natives] = natives! {
    "Ljava/lang/System;" {
        "currentTimeMillis" => |_: &mut Thread| Ok(sys::time::since_epoch().as_millis() as i64),
        "nanoTime" => |_: &mut Thread| Ok(sys::time::uptime().as_nanos() as i64),
    }
    "Ljava/util/TimeZone;" {
        "getSystemTimeZoneID" => time_zone,
        // For a zone that the database lacks. With null, that becomes GMT.
        "getSystemGMTOffsetID" => |_: &mut Thread| Ok(None::<String>),
    }
    "Llibcore/io/Linux;" {
        "realtime" => |_: &mut Thread| Ok(sys::time::since_epoch().as_nanos() as i64),
        "environ" => environ,
        "getrandom" => getrandom,
        "cpuCount" => cpu_count,
        "exit" => |_: &mut Thread, status: i32| -> Outcome<()> { sys::process::exit(status) },
    }
};

fn time_zone(thread: &mut Thread, _java_home: Option<Ref>) -> Outcome<String> {
    let chosen = thread.blocking(|| properties::get("persist.sys.timezone"));
    Ok(chosen.unwrap_or_else(|| "GMT".into()))
}

fn environ(thread: &mut Thread) -> Outcome<Ref> {
    let pairs = sys::env::vars().into_iter();
    let texts: Vec<String> = pairs.flat_map(<[String; 2]>::from).collect();
    thread.new_strings(&texts)
}

fn getrandom(thread: &mut Thread, array: Ref) -> Outcome<()> {
    let mut bytes = vec![0; thread.vm().array_length(array) as usize];
    File::open("/dev/urandom")
        .and_then(|source| source.read_exact(&mut bytes))
        .map_err(|errno| thread.throw(exceptions::ERROR, format_args!("/dev/urandom: {errno}")))?;
    thread.write_array(array, 0, &bytes)
}

fn cpu_count(_: &mut Thread) -> Outcome<i32> {
    let text = sys::fs::read_to_string("/proc/cpuinfo").unwrap_or_default();
    let cpus = text.lines().filter(|line| line.starts_with("processor"));
    Ok(cpus.count().max(1) as i32)
}
