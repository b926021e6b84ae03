//! Both ends of `IProbe`.

use crate::{Outcome, aidl::IProbe};
use alloc::{string::String, vec, vec::Vec};
use core::fmt::Write;
use interfaces::IServiceCallback;
use parcel::{Binder, Error, Interface, Parcel, Result, Shell, Strong};
use sys::{println, sync::Arc};

struct Probe;

impl Interface for Probe {
    fn dump(&self, out: &mut String, arguments: &[String]) -> Result<()> {
        Ok(writeln!(out, "dumped {arguments:?}")?)
    }

    fn shell_command(&self, shell: &mut Shell, arguments: &[String]) -> Result<i32> {
        let mut input = [0; 64];
        let length = shell.input.read(&mut input)?;
        shell.out.write_all(&input[..length])?;
        writeln!(shell.err, "{arguments:?}")?;
        Ok(7)
    }
}

impl IProbe for Probe {
    fn echo(&self, text: &str) -> Result<String> {
        Ok(text.into())
    }

    fn identities(&self) -> Result<Vec<i32>> {
        let (before, identity) = (binder::calling_uid(), binder::clear_calling_identity());
        let cleared = binder::calling_uid();
        drop(identity);
        Ok(vec![
            before as i32,
            cleared as i32,
            binder::calling_uid() as i32,
        ])
    }

    fn fail(&self, code: i32) -> Result<()> {
        Err(match code {
            0 => Error::IllegalArgument("zero".into()),
            _ => Error::ServiceSpecific(code, "as asked".into()),
        })
    }

    fn note(&self) -> Result<()> {
        log::info!("note from uid {}", binder::calling_uid());
        Ok(())
    }

    fn hold(&self) -> Result<()> {
        log::info!("holding a call of uid {}", binder::calling_uid());
        binder::caller::sleep(sys::time::Duration::from_secs(3600))
    }
}

pub fn serve(name: &str) -> Outcome {
    binder::services::add(name, Strong::<dyn IProbe>::new(Arc::new(Probe)).as_binder())?;
    log::info!("serving {name}");
    binder::join_thread_pool()
}

struct Watcher;

impl Interface for Watcher {}

impl IServiceCallback for Watcher {
    fn on_registration(&self, name: &str, service: &Binder) -> Result<()> {
        let link = service.link_to_death(|| log::info!("the service has died"))?;
        core::mem::forget((link, service.clone()));
        log::info!("{name} has appeared");
        Ok(())
    }
}

pub fn watch(name: &str) -> Outcome {
    let callback = Strong::<dyn IServiceCallback>::new(Arc::new(Watcher));
    binder::services::manager().register_for_notifications(name, &callback)?;
    log::info!("watching {name}");
    binder::join_thread_pool()
}

pub fn call(name: &str) -> Outcome {
    let probe = binder::services::wait_for::<dyn IProbe>(name);
    let object = probe.as_binder();
    println!("{:?}", (object.ping(), object.interface_descriptor()));
    println!("{:?}", (probe.echo("é😀"), probe.identities()));
    println!("{:?}", (probe.fail(0), probe.fail(42)));
    println!("{:?}", object.transact(99, Parcel::new(), 0).err());
    let stranger = object.transact(1, Parcel::for_interface("other.IFoo"), 0)?;
    println!(
        "{}",
        matches!(stranger.void_result(), Err(Error::Security(_)))
    );
    Ok(())
}
