//! `dumpsys activity services` and `service`. Android: `ServiceDumper` and `ServiceRecord.dump`.

use alloc::{collections::BTreeSet, format, string::String, vec::Vec};
use content::user_handle::user_id;
use core::fmt::{Result, Write};

use super::{ClientName, ComponentDump, DumpOptions, Span, matches};
use crate::am::model::services::{ServiceId, ServiceRecord, Stage};
use crate::am::model::timeouts::Timeout;
use crate::am::model::{ActivityManager, am};

/// What a dump calls each flag of a binding.
const FLAG_TAGS: [(i32, &str); 7] = [
    (am::BIND_AUTO_CREATE, "CR "),
    (am::BIND_NOT_FOREGROUND, "!FG "),
    (am::BIND_ABOVE_CLIENT, "ABCLT "),
    (am::BIND_ALLOW_OOM_MANAGEMENT, "OOM "),
    (am::BIND_WAIVE_PRIORITY, "WPRI "),
    (am::BIND_IMPORTANT, "IMP "),
    (am::BIND_ADJUST_WITH_ACTIVITY, "WACT "),
];

impl ActivityManager {
    pub(super) fn dump_services(&self, out: &mut String, options: &DumpOptions) -> Result {
        let is_shown = |(id, service): &(&ServiceId, &ServiceRecord)| {
            let (names, name) = (&options.names, &service.info.name);
            options.shows(&name.package)
                && (names.is_empty() || names.iter().any(|word| matches(word, name, **id)))
        };
        let shown = Vec::from_iter(self.services.iter().filter(is_shown));
        let user_of = |service: &ServiceRecord| user_id(service.info.application.uid);
        for user in BTreeSet::from_iter(shown.iter().map(|(_, service)| user_of(service))) {
            writeln!(out, "  User {user} active services:")?;
            for &(&id, _) in shown.iter().filter(|(_, it)| user_of(it) == user) {
                writeln!(out, "  * {}", self.describe_service(id))?;
                self.dump_service(out, id)?;
                writeln!(out)?;
            }
        }
        let restarting = Vec::from_iter(shown.iter().filter(|(id, _)| self.is_restarting(**id)));
        if !restarting.is_empty() {
            writeln!(out, "  Restarting services:")?;
        }
        for (id, _) in restarting {
            writeln!(out, "  * Restarting {}", self.describe_service(**id))?;
        }
        Ok(())
    }

    /// The services that `word` names.
    pub fn dump_named_services(&self, word: &str, all: bool) -> Vec<ComponentDump> {
        let named = self.services.iter();
        let named =
            named.filter(|(id, service)| word == "all" || matches(word, &service.info.name, **id));
        let describe = |(&id, service): (&ServiceId, &ServiceRecord)| {
            let pid = service.pid().map(|pid| format!("{pid}"));
            let pid = pid.as_deref().unwrap_or("(not running)");
            let mut text = format!("SERVICE {} {id:x} pid={pid}\n", service.info.name);
            if all {
                _ = self.dump_service(&mut text, id);
            }
            let client = service.instance.clone().and_then(|(pid, token)| {
                let thread = self.processes.get(pid)?.thread.clone()?;
                Some((thread, ClientName::Service(token)))
            });
            ComponentDump { text, client }
        };
        named.map(describe).collect()
    }

    fn dump_service(&self, out: &mut String, id: ServiceId) -> Result {
        let (service, now) = (&self.services[&id], self.system.uptime());
        let (info, app) = (&service.info, &service.info.application);
        let when = |time| Span::between(now, time);
        writeln!(out, "    intent={{{}}}", service.intent.to_short_string())?;
        writeln!(out, "    packageName={}", app.package_name)?;
        writeln!(out, "    processName={}", info.process_name)?;
        if let Some(permission) = &info.permission {
            writeln!(out, "    permission={permission}")?;
        }
        writeln!(
            out,
            "    baseDir={}\n    dataDir={}",
            app.source_dir, app.data_dir
        )?;
        writeln!(out, "    app={}", self.process_name(service.pid()))?;
        if service.isolated_pid.is_some() {
            writeln!(
                out,
                "    isolatedProc={}",
                self.process_name(service.isolated_pid)
            )?;
        }
        if service.is_foreground || service.foreground_id != 0 {
            let (is, id) = (service.is_foreground, service.foreground_id);
            writeln!(out, "    isForeground={is} foregroundId={id}")?;
        }
        writeln!(out, "    createTime={}", when(service.created_at))?;
        write!(out, "    lastActivity={}", when(service.last_activity))?;
        writeln!(out, " restartTime={}", when(service.restart_time))?;
        if service.started || service.last_start_id != 0 {
            let (started, stops) = (service.started, service.stop_if_killed);
            write!(
                out,
                "    startRequested={started} delayedStop=false stopIfKilled={stops}"
            )?;
            let (calls, last) = (service.call_start, service.last_start_id);
            writeln!(out, " callStart={calls} lastStartId={last}")?;
        }
        if service.restart_count != 0 || service.crash_count != 0 {
            let delay = Span::between(Default::default(), service.restart_delay);
            write!(
                out,
                "    restartCount={} restartDelay={delay}",
                service.restart_count
            )?;
            if let Some(due) = self.timeouts.due(Timeout::RestartService(id)) {
                write!(out, " nextRestartTime={}", when(due))?;
            }
            writeln!(out, " crashCount={}", service.crash_count)?;
        }
        for (title, is_delivered) in [("Delivered", true), ("Pending", false)] {
            let starts = service.starts.iter();
            let starts = starts.filter(|start| start.delivered_at.is_some() == is_delivered);
            for (index, start) in starts.enumerate() {
                if index == 0 {
                    writeln!(out, "    {title} Starts:")?;
                }
                let (sent, done) = (start.delivery_count, start.done_executing_count);
                writeln!(out, "    #{index} id={} dc={sent} dxc={done}", start.id)?;
                match &start.intent {
                    Some(intent) => writeln!(out, "      intent={intent}")?,
                    None => writeln!(out, "      intent=null")?,
                }
            }
        }
        self.dump_bindings(out, service)
    }

    fn dump_bindings(&self, out: &mut String, service: &ServiceRecord) -> Result {
        if !service.bindings.is_empty() {
            writeln!(out, "    Bindings:")?;
        }
        for (index, binding) in service.bindings.iter().enumerate() {
            let create = if binding.keeps_service() {
                " CREATE"
            } else {
                ""
            };
            writeln!(out, "    * IntentBindRecord{{{index:x}{create}}}:")?;
            writeln!(out, "      intent={{{}}}", binding.intent.to_short_string())?;
            let (stage, received) = (binding.stage, binding.binder.is_some());
            write!(
                out,
                "      requested={} received={received}",
                stage != Stage::Unasked
            )?;
            let rebinds = stage == Stage::Unbound { wants_rebind: true };
            writeln!(
                out,
                " hasBound={} doRebind={rebinds}",
                stage == Stage::Bound
            )?;
            for (index, connection) in binding.connections.iter().enumerate() {
                let client = self.process_name(Some(connection.pid));
                writeln!(out, "      * Client AppBindRecord{{{index:x} {client}}}")?;
                let tags = FLAG_TAGS.iter().filter(|(flag, _)| connection.has(*flag));
                let tags = String::from_iter(tags.map(|&(_, tag)| tag));
                let (user, name) = (user_id(connection.uid), &service.info.name);
                writeln!(
                    out,
                    "          ConnectionRecord{{{index:x} u{user} {tags}{name}}}"
                )?;
            }
        }
        Ok(())
    }
}
