//! What a Lab activity shows: flags to choose, activities to start, and the tasks as they stand.

use sdk::interfaces::{IInputManager, RunningTaskInfo};
use sdk::prelude::*;

use crate::activity::LabActivity;
use crate::instance::Instance;
use crate::tasks;

type View = sdk::view::View<LabActivity>;

const FLAGS: [(&str, u32); 11] = [
    ("NEW_TASK", Intent::FLAG_ACTIVITY_NEW_TASK),
    ("SINGLE_TOP", Intent::FLAG_ACTIVITY_SINGLE_TOP),
    ("CLEAR_TOP", Intent::FLAG_ACTIVITY_CLEAR_TOP),
    ("CLEAR_TASK", Intent::FLAG_ACTIVITY_CLEAR_TASK),
    ("REORDER", Intent::FLAG_ACTIVITY_REORDER_TO_FRONT),
    ("MULTIPLE_TASK", Intent::FLAG_ACTIVITY_MULTIPLE_TASK),
    ("NO_HISTORY", Intent::FLAG_ACTIVITY_NO_HISTORY),
    ("FORWARD", Intent::FLAG_ACTIVITY_FORWARD_RESULT),
    ("NEW_DOCUMENT", Intent::FLAG_ACTIVITY_NEW_DOCUMENT),
    ("RETAIN", Intent::FLAG_ACTIVITY_RETAIN_IN_RECENTS),
    ("ON_HOME", Intent::FLAG_ACTIVITY_TASK_ON_HOME),
];

/// Buttons, each with the command that it stands for.
const ENDINGS: [(&str, &str); 4] = [
    ("Finish affinity", "finish-affinity"),
    ("Remove task", "finish-and-remove-task"),
    ("Move to back", "move-to-back"),
    ("Recreate", "recreate"),
];

/// How many of a task's activities are drawn, from the top.
const MAX_DEPTH: usize = 12;

pub fn view(lab: &LabActivity) -> View {
    let finish = text_button("Finish").on_click(|_, cx: &Context<LabActivity>| {
        cx.set_result(sdk::RESULT_OK, None);
        cx.finish();
    });
    let place = format!("Task {} · pid {}", lab.task_id, sdk::os::my_pid());
    let body = column()
        .fill_width()
        .gap(theme::GAP)
        .padding((0, 0, 0, 16))
        .child(
            grid(2)
                .gap(theme::GAP)
                .children(lab.siblings.iter().map(start_button)),
        )
        .children(
            tasks::LAST_START
                .lock()
                .as_ref()
                .map(|text| caption(format!("Last {text}"))),
        )
        .child(heading("With these flags"))
        .child(flags(lab))
        .child(heading("Tasks, front first"))
        .child(
            grid(3)
                .gap(theme::GAP)
                .children(lab.tasks.iter().map(|info| task(lab, info))),
        )
        .child(heading("This activity"))
        .child(endings())
        .child(heading("Its service"))
        .child(crate::requests::buttons());
    screen()
        .child(
            title_bar(lab.instance.to_string())
                .child(caption(place))
                .child(finish),
        )
        .child(scroll(body).weight(1))
}

fn start_button(target: &ComponentName) -> View {
    let intent = Intent::for_component(target.clone());
    let start = move |lab: &mut LabActivity, cx: &Context<LabActivity>| {
        let intent = intent.clone().with_flags(lab.flags);
        if let Err(error) = tasks::start(lab, cx, &intent, lab.for_result) {
            lab.instance.note(&error);
            cx.toast(error.to_string());
        }
    };
    tonal_button(target.simple_class_name())
        .fill_width()
        .on_click(start)
}

fn endings() -> View {
    let ending = |(label, word): (&'static str, &'static str)| {
        tonal_button(label).on_click(move |lab: &mut LabActivity, cx: &Context<LabActivity>| {
            if let Some(Err(error)) = tasks::run(lab, cx, &[word]) {
                cx.toast(error.to_string());
            }
        })
    };
    let fault = |label, commit: fn(&Instance)| {
        tonal_button(label).on_click(move |lab: &mut LabActivity, cx: &Context<LabActivity>| {
            // `monkey` holds this name while it runs, and looks for faults that nobody asked for.
            if cx.system_service::<dyn IInputManager>("monkey").is_err() {
                commit(&lab.instance);
            }
        })
    };
    let (crash, hang) = (
        fault("Crash", |it| it.crash()),
        fault("Hang", Instance::hang),
    );
    let buttons = ENDINGS.map(ending).into_iter().chain([crash, hang]);
    grid(2)
        .gap(theme::GAP)
        .children(buttons.map(View::fill_width))
}

fn flags(lab: &LabActivity) -> View {
    let toggle = |label, on| chip(label, on).fill_width().padding(0);
    let flag = |(name, bit): (&'static str, u32)| {
        toggle(name, lab.flags & bit != 0)
            .on_click(move |lab: &mut LabActivity, _| lab.flags ^= bit)
    };
    let for_result = toggle("For result", lab.for_result)
        .on_click(|lab: &mut LabActivity, _| lab.for_result ^= true);
    grid(3).gap(6).children(FLAGS.map(flag)).child(for_result)
}

/// A task as a pile, with its top activity uppermost.
fn task(lab: &LabActivity, task: &RunningTaskInfo) -> View {
    let is_ours = task.id == lab.task_id;
    let layer = |(depth, name): (usize, &ComponentName)| {
        let (ground, ink) = if is_ours && depth == 0 {
            (theme::PRIMARY, Color::WHITE)
        } else {
            (theme::TONAL, theme::TEXT)
        };
        let label = caption(name.simple_class_name()).max_lines(1).color(ink);
        label
            .fill_width()
            .height(24)
            .center()
            .radius(6)
            .background(ground)
    };
    let hidden = task.activities.len().saturating_sub(MAX_DEPTH);
    let title = format!(
        "Task {}{}",
        task.id,
        if task.is_home { " · Home" } else { "" }
    );
    card()
        .key(task.id)
        .radius(12)
        .padding(6)
        .gap(3)
        .child(caption(title).medium().max_lines(1).padding((4, 2)))
        .children(
            task.activities
                .iter()
                .rev()
                .enumerate()
                .take(MAX_DEPTH)
                .map(layer),
        )
        .children((hidden > 0).then(|| caption(format!("and {hidden} more")).padding((4, 0))))
}
