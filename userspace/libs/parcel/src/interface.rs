//! Typed calls: what the proxies and stubs generated from AIDL have in common.
//! Android: `IInterface`, `BnInterface` and `BBinder::onTransact`.
//!
//! ```text
//! caller -> proxy -> Binder::transact ~ transport ~> Stub -> on_transact -> your object
//! ```

use alloc::{string::String, sync::Arc};
use core::fmt;

use crate::{
    Binder, DUMP_TRANSACTION, Deserialize, Error, FIRST_CALL_TRANSACTION, IBinder,
    INTERFACE_TRANSACTION, LAST_CALL_TRANSACTION, PING_TRANSACTION, Parcel, Reader, Result,
    SHELL_COMMAND_TRANSACTION, Serialize, Shell, shell,
};

/// What every object can do besides the methods of its interface.
pub trait Interface: Send + Sync {
    /// Describes the object's state, for `dumpsys`. The text is sent after this
    /// returns, so a slow reader never keeps a lock held.
    fn dump(&self, _out: &mut String, _args: &[String]) -> Result<()> {
        Ok(())
    }

    /// Runs a command line, for `cmd`, and gives its exit code. An error is
    /// printed for the user. Hold no lock while using `shell`, whose other end may be stuck.
    fn shell_command(&self, _shell: &mut Shell, _args: &[String]) -> Result<i32> {
        let why = "No shell command implementation.";
        Err(Error::UnsupportedOperation(why.into()))
    }
}

/// Implemented by the AIDL compiler, for `dyn IFoo`.
pub trait Aidl: Interface + 'static {
    /// The interface's full name.
    const DESCRIPTOR: &'static str;
    /// Each method's code, and its name in AIDL.
    const METHODS: &'static [(u32, &'static str)];

    /// An object whose methods call `binder`.
    fn proxy(binder: Binder) -> Arc<Self>;

    /// Reads the arguments of method `code`, calls it and writes its result.
    fn on_transact(&self, code: u32, data: &mut Reader, reply: &mut Parcel) -> Result<()>;
}

/// The name of method `code`: one that every object has, or one from a generated `INTERFACES`.
pub fn method_name(
    interfaces: &[(&str, &[(u32, &'static str)])],
    descriptor: &str,
    code: u32,
) -> Option<&'static str> {
    match code {
        PING_TRANSACTION => Some("PING"),
        INTERFACE_TRANSACTION => Some("INTERFACE"),
        DUMP_TRANSACTION => Some("DUMP"),
        SHELL_COMMAND_TRANSACTION => Some("SHELL_COMMAND"),
        _ => {
            let (_, methods) = interfaces.iter().find(|(name, _)| *name == descriptor)?;
            let (_, name) = methods.iter().find(|(number, _)| *number == code)?;
            Some(name)
        }
    }
}

/// A reference to an object with the interface `I`, here or in another process.
pub struct Strong<I: ?Sized> {
    binder: Binder,
    object: Arc<I>,
}

impl<I: Aidl + ?Sized> Strong<I> {
    /// Makes `object` callable by whoever is sent this reference.
    pub fn new(object: Arc<I>) -> Self {
        let binder = Binder::new(Arc::new(Stub(object.clone())));
        Self { binder, object }
    }

    /// See [`Binder::into_interface`].
    pub fn from_binder(binder: Binder) -> Self {
        let object = I::proxy(binder.clone());
        Self { binder, object }
    }
}

impl<I: ?Sized> Strong<I> {
    /// The reference without its type.
    pub fn as_binder(&self) -> &Binder {
        &self.binder
    }
}

struct Stub<I: ?Sized>(Arc<I>);

impl<I: Aidl + ?Sized> Stub<I> {
    fn call(&self, code: u32, data: &mut Reader) -> Result<Parcel> {
        data.enforce_interface(I::DESCRIPTOR)?;
        let mut reply = Parcel::new();
        let no_exception = 0;
        self.0.on_transact(code, data, reply.write(&no_exception))?;
        Ok(reply)
    }
}

impl<I: Aidl + ?Sized> IBinder for Stub<I> {
    fn transact(&self, code: u32, data: Parcel, _flags: u32) -> Result<Parcel> {
        let data = &mut data.reader();
        let mut reply = Parcel::new();
        match code {
            FIRST_CALL_TRANSACTION..=LAST_CALL_TRANSACTION
                if I::METHODS.iter().any(|method| method.0 == code) =>
            {
                match self.call(code, data) {
                    Ok(result) => reply = result,
                    Err(error) => error.write_exception(&mut reply),
                }
            }
            PING_TRANSACTION => {}
            INTERFACE_TRANSACTION => I::DESCRIPTOR.serialize(&mut reply),
            DUMP_TRANSACTION => shell::on_dump(data, &|out, args| self.0.dump(out, args))?,
            SHELL_COMMAND_TRANSACTION => {
                shell::on_command(data, &|shell, args| self.0.shell_command(shell, args))?;
            }
            _ => return Err(Error::UnknownTransaction),
        }
        Ok(reply)
    }
}

impl Parcel {
    /// Reads this as the reply of a method: its exception, or else its result.
    pub fn result<T: Deserialize>(&self) -> Result<T> {
        let mut reader = self.reader();
        Error::read_exception(&mut reader)?;
        reader.read()
    }

    /// Reads this as the reply of a `void` method.
    pub fn void_result(&self) -> Result<()> {
        Error::read_exception(&mut self.reader())
    }
}

impl<I: ?Sized> core::ops::Deref for Strong<I> {
    type Target = I;

    fn deref(&self) -> &I {
        &self.object
    }
}

impl<I: ?Sized> Clone for Strong<I> {
    fn clone(&self) -> Self {
        Self {
            binder: self.binder.clone(),
            object: self.object.clone(),
        }
    }
}

impl<I: ?Sized> PartialEq for Strong<I> {
    fn eq(&self, other: &Self) -> bool {
        self.binder == other.binder
    }
}

impl<I: ?Sized> Eq for Strong<I> {}

impl<I: ?Sized> fmt::Debug for Strong<I> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.binder.fmt(f)
    }
}

impl<I: ?Sized> Serialize for Strong<I> {
    fn serialize(&self, parcel: &mut Parcel) {
        self.binder.serialize(parcel);
    }

    fn serialize_null(parcel: &mut Parcel) {
        Binder::serialize_null(parcel);
    }
}

impl<I: Aidl + ?Sized> Deserialize for Strong<I> {
    fn deserialize_nullable(reader: &mut Reader) -> Result<Option<Self>> {
        Ok(Binder::deserialize_nullable(reader)?.map(Self::from_binder))
    }
}
