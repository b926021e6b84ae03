//! What `am help` says, and why the rest of Android's commands and options are refused.

pub const HELP: &str = "\
Activity manager (activity) commands:
  start | start-activity [-W] [-S] [-R COUNT] [--user USER] <INTENT>
      Start an activity. -W waits until it has drawn, and -S force-stops its package
      first. -R does it all COUNT times, and finishes the top activity in between.
      --display 0, --windowingMode 1 and --activityType 1 are what it does anyway.
  broadcast [--user USER | all] [--receiver-permission PERMISSION] <INTENT>
      Send an ordered broadcast, and print its result.
  wait-for-broadcast-idle
      Wait until both queues of broadcasts are empty.
  force-stop [--user USER | all] PACKAGE
      End all that the package has running or scheduled.
  kill [--user USER | all] PACKAGE
      Kill its processes if they are in the background. Its tasks stay.
  kill-all
      Kill all cached processes.
  crash [--user USER] PACKAGE | PID
  monitor
      Print each start of an activity, each crash and each ANR, until `q` or Ctrl-C.
  to-uri | to-intent-uri | to-app-uri <INTENT>
      Print the intent as a URI, an intent: URI, or an android-app: URI.
  stack list | info WINDOWING_MODE ACTIVITY_TYPE | remove STACK_ID | start 0 <INTENT>
      Each task has a stack of its own, with the same number. Home's is 0.
  task list
      Print each task's activities, from its root to its top.
  task focus | remove | lock TASK_ID
  task lock stop
  switch-user | start-user | stop-user [-w] [-f] USER
  is-user-stopped | get-started-user-state USER
  get-current-user
  get-config
  supports-multiwindow | supports-split-screen-multi-window | no-home-screen
  hang [--allow-restart]
      Hold the activity manager's lock until Ctrl-C, or until the watchdog restarts
      system_server.
  restart
      End system_server, which restarts the framework.

USER is a number, or `current`.

";

/// Words of Android's `am`, each list with what they would need.
#[rustfmt::skip]
const LACKING: &[(&str, &str)] = &[
    ("-D -N set-debug-app clear-debug-app --gdb", "JDWP or gdbserver. Use `make qemu-gdb`"),
    ("-P --start-profiler --sampling --streaming profile", "method profiler. Use `atrace`"),
    ("--track-allocation dumpheap set-watch-heap clear-watch-heap", "heap dumps"),
    ("--attach-agent --attach-agent-bind attach-agent set-agent-app", "JVMTI agents"),
    ("instrument", "instrumentation"),
    ("trace-ipc", "such trace. Use `bindertrace`"),
    ("bug-report", "app that takes a bug report. Use `adb bugreport`"),
    ("idle-maintenance set-inactive get-inactive set-standby-bucket get-standby-bucket", "app standby or jobs"),
    ("track-associations untrack-associations", "record of associations"),
    ("watch-uids", "observers of uids. Use `am get-uid-state`"),
    ("package-importance", "such query. Use `am get-uid-state`"),
    ("screen-compat", "compatibility mode for screens"),
    ("unlock-user", "locked users"),
    ("update-appinfo", "overlays of resources"),
    ("write --days --device --proto", "saved tasks, past configurations or protocol buffers"),
    ("--task --task-overlay --lock-task", "activity options. Use `am task`"),
    ("display --display --windowingMode --activityType suppress-resize-config-changes move-task \
      resize resize-animated resize-docked-stack move-top-activity-to-pinned-stack positiontask \
      resizeable", "second display, and no window but a full screen"),
];

/// Why a word that Android takes is refused here.
pub fn refusal(word: &str) -> Option<alloc::string::String> {
    let is_listed = |(words, _): &&(&str, &str)| words.split(' ').any(|listed| listed == word);
    let (_, lacking) = LACKING.iter().find(is_listed)?;
    Some(alloc::format!(
        "{word} is not supported: Morula has no {lacking}."
    ))
}
