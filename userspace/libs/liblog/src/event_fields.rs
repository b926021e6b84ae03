//! What the fields of each event mean, for `logcat -v descriptive`.
//! Android: the brackets after each name in `/system/etc/event-log-tags`.

/// The names of the fields of the event `tag`, with commas between them.
pub(crate) fn names(tag: &str) -> &'static str {
    match tag {
        "liblog" => "dropped",
        "am_finish_activity" | "am_destroy_activity" => "User,Token,Task ID,Component Name,Reason",
        "am_task_to_front" => "User,Task",
        "am_create_task" => "User,Task ID",
        "am_new_intent" | "am_create_activity" => {
            "User,Token,Task ID,Component Name,Action,MIME Type,URI,Flags"
        }
        "am_restart_activity" | "am_resume_activity" => "User,Token,Task ID,Component Name",
        "am_anr" => "User,pid,Package Name,Flags,reason",
        "am_activity_launch_time" => "User,Token,Component Name,time",
        "am_proc_bound" => "User,PID,Process Name",
        "am_proc_died" => "User,PID,Process Name,OomAdj,ProcState",
        "am_pause_activity" => "User,Token,Component Name,User Leaving",
        "am_stop_activity" => "User,Token,Component Name",
        "am_proc_start" => "User,PID,UID,Process Name,Type,Component",
        "am_kill" => "User,PID,Process Name,OomAdj,Reason",
        "am_crash" => "User,PID,Process Name,Flags,Exception,Message,File,Line",
        "am_set_resumed_activity" => "User,Component Name,Reason",
        _ if tag.starts_with("am_on_") => "User,Component Name,Reason",
        _ if tag.starts_with("boot_progress_") => "time",
        _ => "",
    }
}
