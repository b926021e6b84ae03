//! `am stack` and `am task`.

use alloc::{format, vec::Vec};
use parcel::Result;

use super::{Command, number};
use crate::am::model::ActivityManager;

const FULLSCREEN: i32 = 1;
const STANDARD: i32 = 1;
const HOME: i32 = 2;

impl Command<'_> {
    pub(super) fn stack(&mut self, words: &[&str]) -> Result<i32> {
        let stacks = self.service.read(ActivityManager::stack_infos);
        match *words {
            ["list"] => {
                for stack in stacks {
                    self.print(&stack.text)?;
                    self.print("")?;
                }
                Ok(0)
            }
            ["info", mode, kind] => {
                // For either number, 0 stands for any.
                let (mode, kind): (i32, i32) = (number(mode)?, number(kind)?);
                let found = stacks.iter().find(|stack| {
                    let own_kind = if stack.id == 0 { HOME } else { STANDARD };
                    [0, FULLSCREEN].contains(&mode) && [0, own_kind].contains(&kind)
                });
                match found {
                    Some(stack) => self.print(&stack.text),
                    None => self.fail(&format!("There is no stack of mode {mode} and type {kind}")),
                }
            }
            ["remove", id] => {
                let id: i32 = number(id)?;
                match stacks.iter().find(|stack| stack.id == id) {
                    None => self.fail(&format!("There is no stack {id}")),
                    Some(_) if id == 0 => self.fail("Removing non-standard stack is not allowed."),
                    Some(stack) => self.act_on_task("remove", stack.task_id),
                }
            }
            ["start", "0", ref intent @ ..] => self.start_activity(intent),
            ["start", _, ..] => self.refuse("display", "stack"),
            _ => self.refuse(words.first().unwrap_or(&""), "stack"),
        }
    }

    pub(super) fn task(&mut self, words: &[&str]) -> Result<i32> {
        match *words {
            ["list"] => self.list_tasks(),
            ["lock", "stop"] => {
                (self.service).update(|manager| manager.lock_task(self.caller, None));
                self.print("Activity manager is not in lockTaskMode")
            }
            [verb @ ("focus" | "remove" | "lock"), id] => self.act_on_task(verb, number(id)?),
            _ => self.refuse(words.first().unwrap_or(&""), "task"),
        }
    }

    fn list_tasks(&mut self) -> Result<i32> {
        for task in self.service.read(|manager| manager.tasks(self.caller)) {
            let names = task.activities.iter().map(|name| format!("{name}"));
            let names = Vec::from_iter(names).join(" ");
            self.print(&format!("taskId={}: {names}", task.id))?;
        }
        Ok(0)
    }

    fn act_on_task(&mut self, verb: &str, id: i32) -> Result<i32> {
        let done = self.service.update(|manager| match verb {
            "focus" => manager.move_task_to_front(self.caller, id),
            "remove" => manager.remove_task(self.caller, id),
            _ => manager.lock_task(self.caller, Some(id)),
        });
        match verb {
            _ if !done => self.fail(&format!("There is no task {id}, or a task is locked")),
            "focus" => self.print(&format!("Setting focus to task {id}")),
            "lock" => self.print("Activity manager is in lockTaskMode"),
            _ => Ok(0),
        }
    }
}
