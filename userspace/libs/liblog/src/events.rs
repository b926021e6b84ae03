//! The event log: a number for a tag, and typed fields for a message. Android: `EventLog`.
//!
//! ```
//! liblog::event!(am_proc_bound, 0, 1234, "org.morula.lab");
//! ```
//!
//! `logcat -b events` prints that as `am_proc_bound: [0,1234,org.morula.lab]`.

use alloc::borrow::Cow;
use alloc::{format, string::String, string::ToString, vec::Vec};
use core::str::SplitTerminator;

/// Writes an event. The first argument is one of [`tags`], and the others are [`Field`]s.
#[macro_export]
macro_rules! event {
    ($tag:ident $(, $field:expr)* $(,)?) => {
        $crate::events::write($crate::events::tags::$tag, &[$(&$field),*])
    };
}

/// The number of a kind of event.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Tag(pub u32);

macro_rules! tags {
    ($($number:literal $name:ident)*) => {
        /// The kinds of event, by Android's names and numbers: `/system/etc/event-log-tags`.
        #[allow(missing_docs, non_upper_case_globals)]
        pub mod tags {
            $(pub const $name: super::Tag = super::Tag($number);)*
        }

        const NAMES: &[(u32, &str)] = &[$(($number, stringify!($name))),*];
    };
}

tags! {
    1006 liblog
    3000 boot_progress_start
    3010 boot_progress_system_run
    3020 boot_progress_preload_start
    3030 boot_progress_preload_end
    3040 boot_progress_ams_ready
    3050 boot_progress_enable_screen
    3060 boot_progress_pms_start
    3070 boot_progress_pms_system_scan_start
    3080 boot_progress_pms_data_scan_start
    3090 boot_progress_pms_scan_end
    3100 boot_progress_pms_ready
    30001 am_finish_activity
    30002 am_task_to_front
    30003 am_new_intent
    30004 am_create_task
    30005 am_create_activity
    30006 am_restart_activity
    30007 am_resume_activity
    30008 am_anr
    30009 am_activity_launch_time
    30010 am_proc_bound
    30011 am_proc_died
    30013 am_pause_activity
    30014 am_proc_start
    30016 am_proc_good
    30017 am_low_memory
    30018 am_destroy_activity
    30021 am_on_paused_called
    30022 am_on_resume_called
    30023 am_kill
    30034 am_service_crashed_too_much
    30035 am_schedule_service_restart
    30036 am_provider_lost_process
    30037 am_process_start_timeout
    30039 am_crash
    30043 am_set_resumed_activity
    30048 am_stop_activity
    30049 am_on_stop_called
    30050 am_mem_factor
    30052 am_uid_running
    30053 am_uid_stopped
    30054 am_uid_active
    30055 am_uid_idle
    30056 am_stop_idle_service
    30057 am_on_create_called
    30058 am_on_restart_called
    30059 am_on_start_called
    30060 am_on_destroy_called
    30062 am_on_activity_result_called
}

pub(crate) const INT: u8 = 0;
const LONG: u8 = 1;
const STRING: u8 = 2;
const LIST: u8 = 3;
const FLOAT: u8 = 4;

const DEEPEST_LIST: usize = 8;
/// Short enough that an event with several long strings still fits an entry.
const LONGEST_STRING: usize = 900;

/// A value that an event can carry.
pub trait Field {
    /// Appends a type byte and the value.
    fn encode(&self, payload: &mut Vec<u8>);
}

macro_rules! number_fields {
    ($($number:ty => $kind:ident $wire:ty,)*) => {$(
        impl Field for $number {
            fn encode(&self, payload: &mut Vec<u8>) {
                payload.push($kind);
                payload.extend((*self as $wire).to_le_bytes());
            }
        }
    )*};
}

number_fields! {
    i32 => INT i32,
    u32 => INT i32,
    i64 => LONG i64,
    u64 => LONG i64,
    usize => LONG i64,
    f32 => FLOAT f32,
}

impl Field for str {
    fn encode(&self, payload: &mut Vec<u8>) {
        let text = &self[..self.floor_char_boundary(LONGEST_STRING)];
        payload.push(STRING);
        payload.extend((text.len() as u32).to_le_bytes());
        payload.extend(text.bytes());
    }
}

impl Field for String {
    fn encode(&self, payload: &mut Vec<u8>) {
        self.as_str().encode(payload);
    }
}

impl<T: Field + ?Sized> Field for &T {
    fn encode(&self, payload: &mut Vec<u8>) {
        T::encode(self, payload);
    }
}

/// What [`event!`](crate::event) calls.
pub fn write(tag: Tag, fields: &[&dyn Field]) {
    if crate::is_loggable(crate::Priority::Info, name_of(tag.0).unwrap_or_default()) {
        crate::writer::write_event(&encode(tag, fields));
    }
}

fn encode(tag: Tag, fields: &[&dyn Field]) -> Vec<u8> {
    let mut payload = Vec::from(tag.0.to_le_bytes());
    if fields.len() != 1 {
        payload.extend([LIST, fields.len() as u8]);
    }
    fields.iter().for_each(|field| field.encode(&mut payload));
    payload
}

fn name_of(number: u32) -> Option<&'static str> {
    Some(NAMES.iter().find(|entry| entry.0 == number)?.1)
}

/// An event's tag and value, as text.
pub(crate) fn describe(payload: &[u8]) -> (Cow<'static, str>, String) {
    describe_with(payload, |_| "")
}

/// The same, with the `names` of a tag's fields before their values.
pub(crate) fn describe_with(
    mut payload: &[u8],
    names: fn(&str) -> &'static str,
) -> (Cow<'static, str>, String) {
    let number = take(&mut payload).map_or(0, u32::from_le_bytes);
    let tag = name_of(number).map_or_else(|| format!("[{number}]").into(), Cow::from);
    let value = decode(&mut payload, 0, &mut names(&tag).split_terminator(','));
    (tag, value.unwrap_or_else(|| "(malformed event)".into()))
}

fn take<const N: usize>(payload: &mut &[u8]) -> Option<[u8; N]> {
    payload.split_off(..N)?.try_into().ok()
}

fn decode(payload: &mut &[u8], depth: usize, names: &mut SplitTerminator<char>) -> Option<String> {
    let value = match take(payload)? {
        [INT] => i32::from_le_bytes(take(payload)?).to_string(),
        [LONG] => i64::from_le_bytes(take(payload)?).to_string(),
        [FLOAT] => format!("{:.6}", f32::from_le_bytes(take(payload)?)),
        [STRING] => {
            let length = u32::from_le_bytes(take(payload)?) as usize;
            String::from_utf8_lossy(payload.split_off(..length)?).into_owned()
        }
        [LIST] if depth < DEEPEST_LIST => {
            let [count] = take(payload)?;
            let items: Option<Vec<_>> = (0..count)
                .map(|_| decode(payload, depth + 1, names))
                .collect();
            return Some(format!("[{}]", items?.join(",")));
        }
        _ => return None,
    };
    Some(match names.next() {
        Some("time") => format!("time={value}ms"),
        Some(name) => format!("{name}={value}"),
        None => value,
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn one_field_is_a_value_and_several_are_a_list() {
        let start = encode(tags::boot_progress_start, &[&412_u64]);
        assert_eq!(start, b"\xb8\x0b\0\0\x01\x9c\x01\0\0\0\0\0\0");
        assert_eq!(
            describe(&start),
            ("boot_progress_start".into(), "412".into())
        );
        let list = encode(Tag(7), &[&-1, &"text", &0.5]);
        assert_eq!(describe(&list), ("[7]".into(), "[-1,text,0.500000]".into()));
    }

    #[test]
    fn a_cut_or_bottomless_event_is_called_malformed() {
        let whole = encode(tags::am_proc_bound, &[&0, &"name"]);
        for length in 0..whole.len() {
            assert_eq!(describe(&whole[..length]).1, "(malformed event)");
        }
        assert_eq!(describe(&[LIST, 1].repeat(2000)).1, "(malformed event)");
    }
}
