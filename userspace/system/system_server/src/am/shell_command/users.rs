//! The commands of `am` about users.

use alloc::format;
use parcel::Result;

use super::Command;

impl Command<'_> {
    pub(super) fn act_on_user(&mut self, verb: &str, words: &[&str]) -> Result<i32> {
        // A user is started or stopped by the time the call returns, so `-w` is always so.
        let is_known = |option: &&str| matches!(*option, "-w" | "-f") && verb.starts_with("st");
        let user_id = match words {
            [options @ .., user] => match options.iter().find(|option| !is_known(option)) {
                Some(option) => return self.fail(&format!("Unknown option: {option}")),
                None => self.parse_user(user, false)?,
            },
            [] => return self.fail(&format!("Argument expected after \"{verb}\"")),
        };
        let service = self.service;
        let is_running = service.read(|manager| manager.is_user_running(user_id));
        match verb {
            "switch-user" => {
                service.update(|manager| manager.switch_user(user_id));
                Ok(0)
            }
            "start-user" => {
                service.update(|manager| manager.start_user(user_id));
                self.print("Success: user started")
            }
            "stop-user" if service.update(|manager| manager.stop_user(user_id)) => Ok(0),
            "stop-user" => self.fail(&format!("User {user_id} is the system's, or in front")),
            "is-user-stopped" => self.print(&format!("{}", !is_running)),
            _ if is_running => self.print("RUNNING_UNLOCKED"),
            _ => self.print(&format!("User is not started: {user_id}")),
        }
    }
}
