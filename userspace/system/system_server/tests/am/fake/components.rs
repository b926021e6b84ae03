//! What the tests do with services and processes.

use content::Intent;
use interfaces::{IServiceConnection, Notification};
use parcel::{Binder, Result, Strong};
use system_server::am::model::{Caller, ProcessState};

use super::{Connection, Device, SHELL, intent};

impl Device {
    /// Has the shell start a service.
    pub fn start_service(&mut self, class: &str) {
        self.try_start_service(&intent(class, 0)).unwrap();
    }

    pub fn try_start_service(&mut self, intent: &Intent) -> Result<()> {
        let name = self.run(|manager| manager.start_service(SHELL, intent))?;
        assert_eq!(name, intent.component);
        Ok(())
    }

    /// Has a process bind to a service, as from its resumed activity if it has that.
    pub fn bind(
        &mut self,
        client: &str,
        class: &str,
        flags: i32,
    ) -> Strong<dyn IServiceConnection> {
        let (caller, (_, token)) = (self.process(client), self.top());
        let (connection, intent) = (Connection::of(self, caller), intent(class, 0));
        let bound =
            self.run(|it| it.bind_service(caller, Some(&token), &intent, &connection, flags));
        assert_eq!(bound, Ok(true));
        connection
    }

    /// The instance of a service.
    pub fn service(&self, class: &str) -> (Caller, Binder) {
        let mut found = self.apps.values().filter_map(|app| {
            let (token, _) = app.services.iter().find(|(_, name)| *name == class)?;
            Some((app.caller, token.clone()))
        });
        found.next().expect("it runs")
    }

    pub fn start_foreground(&mut self, class: &str, id: i32) -> Result<()> {
        let ((caller, token), notification) = (self.service(class), Notification::default());
        self.run(|manager| manager.start_foreground(caller, &token, id, &notification))
    }

    /// The score of a process that is alone in its uid, and its state.
    pub fn standing(&self, process: &str) -> (i32, ProcessState) {
        let state = self.manager.uid_state(self.process(process).uid);
        (self.adj(process), state.unwrap())
    }

    /// The levels that a process has been told since this was last asked.
    pub fn trims(&self, process: &str) -> Vec<i32> {
        let pid = self.process(process).pid;
        self.state().trims.remove(&pid).unwrap_or_default()
    }
}
