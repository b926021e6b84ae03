//! `dumpsys activity service NAME` and `provider NAME`, in which the app has its own say.
//! Android: `ActiveServices.dumpService` and `ProviderMap.dumpProvider`.

use crate::am::ActivityManagerService;
use crate::am::model::{ClientName, ComponentDump};
use alloc::{format, string::String};
use content::Bundle;
use core::fmt::Write;
use interfaces::IResultReceiver;
use parcel::{Error, Interface, Result, Strong};
use sys::sync::{Arc, Condvar, Mutex};
use sys::time::Duration;

/// The app answers on its main thread, which may be stuck.
const TIMEOUT: Duration = Duration::from_secs(5);

#[derive(Default)]
struct Answer {
    text: Mutex<Option<String>>,
    arrived: Condvar,
}

impl Interface for Answer {}

impl IResultReceiver for Answer {
    fn send(&self, _code: i32, data: Option<&Bundle>) -> Result<()> {
        let text = data.and_then(|data| data.get_string("text"));
        *self.text.lock() = Some(text.unwrap_or_default().into());
        self.arrived.notify_one();
        Ok(())
    }
}

impl ActivityManagerService {
    /// `kind` is `service` or `provider`. The first word names it, and the app gets the rest.
    pub(super) fn dump_components(
        &self,
        out: &mut String,
        kind: &str,
        words: &[String],
        all: bool,
    ) -> Result<()> {
        let (name, arguments) = match words {
            [name, rest @ ..] => (name.as_str(), rest),
            [] => ("all", words),
        };
        let found = self.read(|manager| match kind {
            "service" => manager.dump_named_services(name, all),
            _ => manager.dump_named_providers(name, all),
        });
        if found.is_empty() {
            return Err(Error::IllegalArgument(format!("No {kind}s match: {name}")));
        }
        // The lock is not held while an app is waited for.
        for (index, ComponentDump { text, client }) in found.into_iter().enumerate() {
            write!(out, "{}{text}", if index > 0 { "\n" } else { "" })?;
            let Some((thread, name)) = client else {
                continue;
            };
            let answer = Arc::new(Answer::default());
            let receiver = Strong::<dyn IResultReceiver>::new(answer.clone());
            let asked = match name {
                ClientName::Service(token) => thread.dump_service(&token, arguments, &receiver),
                ClientName::Provider(name) => thread.dump_provider(&name, arguments, &receiver),
            };
            let text = match asked {
                Ok(()) => {
                    let timeout = Some(crate::common::scaled_timeout(TIMEOUT));
                    let (arrived, text) = (&answer.arrived, answer.text.lock());
                    binder::caller::wait_while(arrived, text, timeout, |it| it.is_none())?.take()
                }
                Err(error) => Some(format!("Failure while dumping the {kind}: {error}")),
            };
            writeln!(out, "  Client:")?;
            let late = || format!("Failure while dumping the {kind}: Timeout");
            for line in text.unwrap_or_else(late).lines() {
                writeln!(out, "    {line}")?;
            }
        }
        Ok(())
    }
}
