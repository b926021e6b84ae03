//! A reference to an object that takes calls. Android: `IBinder`.

use alloc::string::String;
use alloc::sync::{Arc, Weak};
use core::{cmp::Ordering, fmt};

use crate::{Aidl, Deserialize, Error, Object, Parcel, Reader, Result, Serialize, Strong};

/// The code of an interface's first method.
pub const FIRST_CALL_TRANSACTION: u32 = 1;
/// The highest code that a method may have.
pub const LAST_CALL_TRANSACTION: u32 = 0x00ff_ffff;
/// Asks whether the object is alive.
pub const PING_TRANSACTION: u32 = u32::from_be_bytes(*b"_PNG");
/// Asks for the name of the object's interface.
pub const INTERFACE_TRANSACTION: u32 = u32::from_be_bytes(*b"_NTF");
/// Asks the object to describe its state, as `dumpsys` does.
pub const DUMP_TRANSACTION: u32 = u32::from_be_bytes(*b"_DMP");
/// Asks the object to run a command line, as `cmd` does.
pub const SHELL_COMMAND_TRANSACTION: u32 = u32::from_be_bytes(*b"_CMD");
/// The caller does not wait, and gets no reply.
pub const FLAG_ONEWAY: u32 = 1;

/// What is called when an object's process has died.
pub type DeathRecipient = dyn Fn() + Send + Sync;

/// Something that takes calls: an object of this process, or a transport's
/// proxy for one elsewhere. A transport keeps one proxy for each object.
pub trait IBinder: Send + Sync {
    /// Makes a call. The reply to one with [`FLAG_ONEWAY`] means nothing.
    fn transact(&self, code: u32, data: Parcel, flags: u32) -> Result<Parcel>;

    /// The number by which a proxy's transport knows the object.
    fn handle(&self) -> Option<u32> {
        None
    }

    /// Calls `recipient`, if it still exists, when the object dies. A local
    /// object never outlives its callers, so the default does nothing.
    fn link_to_death(&self, _recipient: Weak<DeathRecipient>) -> Result<()> {
        Ok(())
    }
}

/// A counted reference to an object. Two are equal if they mean the same
/// object, by whichever road they came, so a binder can serve as a key.
#[derive(Clone)]
pub struct Binder(Arc<dyn IBinder>);

/// Watches for an object's death, until this is dropped.
#[must_use = "dropping the link undoes it"]
pub struct DeathLink {
    _binder: Binder,
    _recipient: Arc<DeathRecipient>,
}

impl Binder {
    /// A reference to `object`.
    pub fn new(object: Arc<dyn IBinder>) -> Self {
        Self(object)
    }

    /// An object with no methods: a name that nobody can forge or guess.
    pub fn token() -> Self {
        Self(Arc::new(Token))
    }

    /// Identifies the object within this process, for as long as it lives.
    pub fn id(&self) -> usize {
        Arc::as_ptr(&self.0).addr()
    }

    /// Whether anybody else holds this object, here or in another process.
    pub fn is_shared(&self) -> bool {
        Arc::strong_count(&self.0) > 1
    }

    /// See [`IBinder::transact`].
    pub fn transact(&self, code: u32, data: Parcel, flags: u32) -> Result<Parcel> {
        self.0.transact(code, data, flags)
    }

    /// See [`IBinder::handle`]. `None` for an object of this process.
    pub fn handle(&self) -> Option<u32> {
        self.0.handle()
    }

    /// Succeeds if the object is alive.
    pub fn ping(&self) -> Result<()> {
        self.transact(PING_TRANSACTION, Parcel::new(), 0).map(drop)
    }

    /// Asks for the name of the object's interface.
    pub fn interface_descriptor(&self) -> Result<String> {
        let reply = self.transact(INTERFACE_TRANSACTION, Parcel::new(), 0)?;
        reply.reader().read()
    }

    /// Has a binder thread call `recipient` when the object's process dies.
    /// Fails with [`Error::DeadObject`] if that is known to have happened.
    pub fn link_to_death(&self, recipient: impl Fn() + Send + Sync + 'static) -> Result<DeathLink> {
        let recipient: Arc<DeathRecipient> = Arc::new(recipient);
        self.0.link_to_death(Arc::downgrade(&recipient))?;
        Ok(DeathLink {
            _binder: self.clone(),
            _recipient: recipient,
        })
    }

    /// Treats the object as an `I`. If it is none, it refuses each call.
    /// Android: `IFoo.Stub.asInterface`.
    pub fn into_interface<I: Aidl + ?Sized>(self) -> Strong<I> {
        Strong::from_binder(self)
    }
}

struct Token;

impl IBinder for Token {
    fn transact(&self, code: u32, _: Parcel, _: u32) -> Result<Parcel> {
        let mut reply = Parcel::new();
        match code {
            PING_TRANSACTION => {}
            INTERFACE_TRANSACTION => "".serialize(&mut reply),
            _ => return Err(Error::UnknownTransaction),
        }
        Ok(reply)
    }
}

impl PartialEq for Binder {
    fn eq(&self, other: &Self) -> bool {
        self.id() == other.id()
    }
}

impl Eq for Binder {}

impl PartialOrd for Binder {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Ord for Binder {
    fn cmp(&self, other: &Self) -> Ordering {
        self.id().cmp(&other.id())
    }
}

impl fmt::Debug for Binder {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self.handle() {
            Some(handle) => write!(f, "BinderProxy@{handle}"),
            None => write!(f, "Binder@{:x}", self.id()),
        }
    }
}

impl fmt::Debug for DeathLink {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("DeathLink")
    }
}

/// `BINDER_TYPE_BINDER` in `linux/android/binder.h`; with no address, it is null.
const TYPE_BINDER: u32 = 0x7362_2a85;
/// `Stability::SYSTEM`: the interface may change with the system.
const SYSTEM_STABILITY: i32 = 0b1100;

impl Serialize for Binder {
    fn serialize(&self, parcel: &mut Parcel) {
        parcel.write_object(Object::Binder(self.clone()));
        parcel.write(&SYSTEM_STABILITY);
    }

    fn serialize_null(parcel: &mut Parcel) {
        let no_stability = 0;
        parcel.write(&TYPE_BINDER).write_bytes(&[0; 20]);
        parcel.write(&no_stability);
    }
}

impl Deserialize for Binder {
    fn deserialize_nullable(reader: &mut Reader) -> Result<Option<Self>> {
        let object = reader.object()?;
        let _stability: i32 = reader.read()?;
        match object {
            Some(Object::Binder(binder)) => Ok(Some(binder.clone())),
            Some(Object::File(_)) => Err(Error::malformed("a file stands in place of a binder")),
            None => Ok(None),
        }
    }
}
