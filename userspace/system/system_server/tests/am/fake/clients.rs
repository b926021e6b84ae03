//! The ends of broadcasts and bindings that a running app holds.

use std::sync::Arc;

use content::ComponentName;
use interfaces::{Broadcast, IIntentReceiver, IServiceConnection};
use parcel::{Binder, Interface, Result, Strong};
use system_server::am::model::Caller;

use super::Device;
use super::app::Thread;

/// A receiver of a running app. One called `last` shows the result that it gets.
pub struct Receiver(Thread, &'static str);

impl Receiver {
    pub fn of(device: &Device, process: &str, name: &'static str) -> Strong<dyn IIntentReceiver> {
        let thread = Thread(device.fake.clone(), device.process(process).pid);
        Strong::<dyn IIntentReceiver>::new(Arc::new(Self(thread, name)))
    }
}

impl Interface for Receiver {}

impl IIntentReceiver for Receiver {
    fn perform_receive(&self, broadcast: &Broadcast) -> Result<()> {
        let broadcast = broadcast.clone();
        let name = match self.1 {
            "last" => format!("last({})", broadcast.result.data.as_deref().unwrap_or("")),
            name => name.into(),
        };
        self.0.post(&Binder::token(), move |turn| {
            turn.receive(&name, &broadcast)
        })
    }
}

/// A client's end of a binding.
pub struct Connection(Thread);

impl Connection {
    pub fn of(device: &Device, client: Caller) -> Strong<dyn IServiceConnection> {
        let thread = Thread(device.fake.clone(), client.pid);
        Strong::<dyn IServiceConnection>::new(Arc::new(Self(thread)))
    }

    fn tell(&self, call: &'static str) -> Result<()> {
        self.0
            .post(&Binder::token(), |turn| turn.device.calls.push(call.into()))
    }
}

impl Interface for Connection {}

impl IServiceConnection for Connection {
    fn connected(&self, _name: &ComponentName, service: Option<&Binder>) -> Result<()> {
        let call = if service.is_some() {
            "connected"
        } else {
            "disconnected"
        };
        self.tell(call)
    }

    fn null_binding(&self, _name: &ComponentName) -> Result<()> {
        self.tell("nullBinding")
    }

    fn binding_died(&self, _name: &ComponentName) -> Result<()> {
        self.tell("bindingDied")
    }
}
