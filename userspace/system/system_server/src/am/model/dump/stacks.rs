//! What `am stack` prints. Android: `ActivityManager.StackInfo`.

use alloc::{format, string::String, vec::Vec};

use super::activities::stack_id;
use crate::am::model::ActivityManager;
use crate::am::model::activities::Task;

/// A task, as the stack that Android 9 would have around it.
pub struct StackInfo {
    /// 0 for Home, and else the task's.
    pub id: i32,
    /// Its one task.
    pub task_id: i32,
    /// Its lines in `am stack list`.
    pub text: String,
}

impl ActivityManager {
    /// The stacks of the user in front, the frontmost first.
    pub fn stack_infos(&self) -> Vec<StackInfo> {
        let (width, height) = (
            self.configuration.screen_width,
            self.configuration.screen_height,
        );
        let (bounds, user) = (
            format!("bounds=[0,0][{width},{height}]"),
            self.users.current,
        );
        let describe = |task: &Task| {
            let (id, task_id) = (stack_id(task), task.id);
            let name = task.base.orig_activity.flatten_to_string();
            let top = task.running().next_back()?.info.name.flatten_to_string();
            let visible = task.running().any(|record| record.visible);
            let kind = if task.is_home() { "home" } else { "standard" };
            let text = format!(
                "Stack id={id} {bounds} displayId=0 userId={user}\n \
                 configuration={{mWindowingMode=fullscreen mActivityType={kind}}}\n  \
                 taskId={task_id}: {name} {bounds} userId={user} visible={visible} \
                 topActivity=ComponentInfo{{{top}}}\n"
            );
            Some(StackInfo { id, task_id, text })
        };
        self.stack
            .running_tasks(user)
            .filter_map(describe)
            .collect()
    }
}
