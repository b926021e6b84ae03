//! `dumpsys activity services`.

use alloc::string::String;
use core::fmt::{Result, Write};

use super::DumpOptions;
use crate::am::model::ActivityManager;

impl ActivityManager {
    pub(super) fn dump_services(&self, out: &mut String, _: &DumpOptions) -> Result {
        for (&id, service) in &self.services {
            let user = content::user_handle::user_id(service.info.application.uid);
            writeln!(
                out,
                "  * ServiceRecord{{{id:x} u{user} {}}}",
                service.info.name
            )?;
            writeln!(out, "    app={}", self.process_name(service.pid()))?;
            let (started, last) = (service.started, service.last_start_id);
            write!(out, "    startRequested={started} lastStartId={last}")?;
            let (restarts, waiting) = (service.restarts, self.is_restarting(id));
            writeln!(out, " restartCount={restarts} restarting={waiting}")?;
            for binding in &service.bindings {
                writeln!(out, "    * Binding {}: {:?}", binding.intent, binding.stage)?;
                for connection in &binding.connections {
                    writeln!(
                        out,
                        "      Client {}",
                        self.process_name(Some(connection.pid))
                    )?;
                }
            }
        }
        Ok(())
    }
}
