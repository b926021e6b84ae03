//! A service with the app's own interface, and the checks of what crosses to it.

use sdk::os::{self, fs};
use sdk::parcel::DeathLink;
use sdk::prelude::*;

use crate::{IMirror, checked};

pub struct Mirror;

impl Service for Mirror {
    fn on_create(_: &Context<Self>) -> Self {
        Self
    }

    fn on_bind(&mut self, _: &Context<Self>, _: &Intent) -> Option<Binder> {
        Some(
            Strong::<dyn IMirror>::new(Arc::new(Self))
                .as_binder()
                .clone(),
        )
    }
}

impl Interface for Mirror {}

impl IMirror for Mirror {
    fn reflect(&self, binder: &Binder) -> Result<Binder> {
        Ok(binder.clone())
    }

    fn write_caller(&self, file: &fs::File) -> Result<()> {
        assert_eq!(
            (os::calling_uid(), os::as_self(os::calling_pid)),
            (os::my_uid(), os::my_pid())
        );
        file.write_all(&os::calling_pid().to_le_bytes())
    }

    fn refuse(&self, why: &str) -> Result<()> {
        Err(Error::Security(why.into()))
    }

    fn crash(&self) -> Result<()> {
        panic!("the mirror is broken")
    }
}

/// Ends with the death of the mirror's process, which the answer watches for.
pub fn check(service: Binder) -> Result<DeathLink> {
    let (mirror, token) = (
        service.clone().into_interface::<dyn IMirror>(),
        Binder::token(),
    );
    assert_eq!(
        (mirror.reflect(&token)?, mirror.reflect(&service)?),
        (token, service.clone())
    );
    assert_eq!(mirror.refuse("no"), Err(Error::Security("no".into())));

    let ((reader, writer), mut pid) = (fs::pipe()?, [0; 4]);
    mirror.write_caller(&writer)?;
    assert_eq!(
        (reader.read(&mut pid)?, i32::from_le_bytes(pid)),
        (4, os::my_pid())
    );
    checked("services");

    let link = service.link_to_death(|| checked("death"))?;
    mirror.crash().map(|()| link)
}
