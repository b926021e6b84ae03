//! The commands that reach services, receivers and providers.

use sdk::interfaces::BroadcastResult;
use sdk::{ServiceEvent, memory, prelude::*};

use crate::ILab;
use crate::activity::LabActivity;

pub const USAGE: &str = "start-service|start-foreground-service|stop-service|bind|broadcast|\
    ordered-broadcast|sticky-broadcast INTENT, bind-with FLAGS INTENT, unbind, \
    broadcast-needing PERMISSION INTENT, query|insert|delete URI, call URI METHOD, memory-state";

const BIND_FLAGS: [(&str, i32); 8] = [
    ("auto-create", sdk::BIND_AUTO_CREATE),
    ("not-foreground", sdk::BIND_NOT_FOREGROUND),
    ("above-client", sdk::BIND_ABOVE_CLIENT),
    ("allow-oom-management", sdk::BIND_ALLOW_OOM_MANAGEMENT),
    ("waive-priority", sdk::BIND_WAIVE_PRIORITY),
    ("important", sdk::BIND_IMPORTANT),
    ("adjust-with-activity", sdk::BIND_ADJUST_WITH_ACTIVITY),
    ("external-service", sdk::BIND_EXTERNAL_SERVICE),
];

fn intent(words: &[&str]) -> Result<Intent> {
    Intent::parse_args(words).map_err(|why| Error::IllegalArgument(why.0))
}

/// False if the words are no command of this file's.
pub fn run(lab: &mut LabActivity, cx: &Context<LabActivity>, words: &[&str]) -> Result<bool> {
    let resolver = cx.content_resolver();
    match *words {
        ["start-service", ref rest @ ..] => {
            let name = cx.start_service(&intent(rest)?)?;
            lab.instance.note(format_args!("started {name}"));
        }
        ["start-foreground-service", ref rest @ ..] => {
            let name = cx.start_foreground_service(&intent(rest)?)?;
            lab.instance.note(format_args!("started {name}"));
        }
        ["stop-service", ref rest @ ..] => drop(cx.stop_service(&intent(rest)?)?),
        ["bind", ref rest @ ..] => bind(lab, cx, sdk::BIND_AUTO_CREATE, &intent(rest)?)?,
        ["bind-with", flags, ref rest @ ..] => bind(lab, cx, bind_flags(flags)?, &intent(rest)?)?,
        ["unbind"] => lab.connection = None,
        ["broadcast", ref rest @ ..] => cx.send_broadcast(&intent(rest)?)?,
        ["broadcast-needing", permission, ref rest @ ..] => {
            cx.send_broadcast_with_permission(&intent(rest)?, permission)?;
        }
        ["sticky-broadcast", ref rest @ ..] => cx.send_sticky_broadcast(&intent(rest)?)?,
        ["ordered-broadcast", ref rest @ ..] => {
            let initial = BroadcastResult::default();
            cx.send_ordered_broadcast(&intent(rest)?, &initial, |lab, _, result| {
                let (code, data) = (result.code, result.data.unwrap_or_default());
                lab.instance
                    .note(format_args!("broadcast result {code} {data}"));
            })?;
        }
        ["query", uri] => {
            let rows = resolver.query(&uri.into(), &Bundle::new())?;
            lab.instance.note(format_args!("{} rows", rows.len()));
        }
        ["insert", uri] => {
            let row = Bundle::new().with("by", lab.instance.to_string());
            if let Some(uri) = resolver.insert(&uri.into(), &row)? {
                lab.instance.note(format_args!("inserted {uri}"));
            }
        }
        ["delete", uri] => {
            let count = resolver.delete(&uri.into())?;
            lab.instance.note(format_args!("deleted {count} rows"));
        }
        ["call", uri, method] => {
            let answer = resolver.call(&uri.into(), method, &Bundle::new())?;
            lab.instance.note(answer);
        }
        ["memory-state"] => {
            let state = memory::my_memory_state()?;
            let (importance, level) = (state.importance, state.last_trim_level);
            lab.instance
                .note(format_args!("importance {importance}, trim level {level}"));
        }
        _ => return Ok(false),
    }
    Ok(true)
}

/// Names with commas between them, or `none`.
fn bind_flags(names: &str) -> Result<i32> {
    let mut names = names.split(',').filter(|&name| name != "none");
    names.try_fold(0, |flags, name| {
        let known = BIND_FLAGS.iter().find(|flag| flag.0 == name);
        known.map(|flag| flags | flag.1).ok_or_else(|| {
            let all = BIND_FLAGS.map(|flag| flag.0).join(", ");
            Error::IllegalArgument(format!("{name} is not one of none, {all}"))
        })
    })
}

fn bind(lab: &mut LabActivity, cx: &Context<LabActivity>, flags: i32, it: &Intent) -> Result<()> {
    let connection = cx.bind_service_for_events(it, flags, |lab, _, _, event| match event {
        ServiceEvent::Connected(service) => {
            lab.instance.log("onServiceConnected");
            match service.into_interface::<dyn ILab>().describe() {
                Ok(answer) => lab.instance.note(answer),
                Err(error) => lab.instance.note(error),
            }
        }
        ServiceEvent::NullBinding => lab.instance.log("onNullBinding"),
        ServiceEvent::BindingDied => lab.instance.log("onBindingDied"),
        _ => lab.instance.log("onServiceDisconnected"),
    })?;
    lab.connection = Some(connection);
    Ok(())
}

/// A button for each thing to do with the package's `.Service`.
pub fn buttons() -> View<LabActivity> {
    let commands = [
        ("Start it", "start-service"),
        (
            "Foreground",
            "start-foreground-service --ez foreground true",
        ),
        ("Stop it", "stop-service"),
        ("Bind", "bind"),
        ("Unbind", "unbind"),
    ];
    let buttons = commands.map(|(label, command)| {
        button(label).on_click(move |lab: &mut LabActivity, cx| {
            let service = format!("{}/.Service", cx.package_name());
            let mut words = Vec::from_iter(command.split(' '));
            if command != "unbind" {
                words.extend(["-n", &service]);
            }
            if let Err(error) = run(lab, cx, &words) {
                lab.instance.note(format_args!("cannot {command}: {error}"));
            }
        })
    });
    grid(3).gap(6).children(buttons.map(View::fill_width))
}
