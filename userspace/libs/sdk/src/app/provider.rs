//! Data that apps share by URI. Android: `ContentProvider` and `ContentResolver`.
//!
//! Differs from Android: there is no SQL, no cursor and no observer. A row is a [`Bundle`].

use alloc::{format, string::String, sync::Arc, vec::Vec};
use content::ProviderInfo;
use interfaces::IContentProvider;

use super::components::{ComponentCallbacks, Listener};
use super::process::activity_manager;
use crate::os::{self, fs::File};
use crate::{BaseContext, Binder, Bundle, Error, Intent, Interface, Result, Strong, Uri};

const READ: i32 = Intent::FLAG_GRANT_READ_URI_PERMISSION as i32;
const WRITE: i32 = Intent::FLAG_GRANT_WRITE_URI_PERMISSION as i32;

fn unsupported<T>(what: &str) -> Result<T> {
    Err(Error::UnsupportedOperation(format!(
        "this provider has no {what}"
    )))
}

/// Serves the URIs of an authority. Its methods run on binder threads, several at a time, after the
/// caller's permission or grant has been checked.
///
/// ```
/// use sdk::{os::Mutex, prelude::*};
///
/// struct Notes(Mutex<Vec<Bundle>>);
///
/// impl ContentProvider for Notes {
///     fn on_create(_: &BaseContext) -> Self {
///         Self(Mutex::default())
///     }
///
///     fn query(&self, _: &Uri, _: &Bundle) -> Result<Vec<Bundle>> {
///         Ok(self.0.lock().clone())
///     }
/// }
///
/// fn count_notes(cx: &BaseContext) -> Result<usize> {
///     let all = Uri::parse("content://org.example.notes");
///     Ok(cx.content_resolver().query(&all, &Bundle::new())?.len())
/// }
/// ```
#[allow(unused_variables)]
pub trait ContentProvider: Send + Sync + Sized + 'static {
    /// Makes the provider, on the main thread and before the [`Application`](crate::Application).
    fn on_create(cx: &BaseContext) -> Self;

    /// The rows that `uri` and `arguments` select.
    fn query(&self, uri: &Uri, arguments: &Bundle) -> Result<Vec<Bundle>>;

    /// Adds a row, and gives its URI.
    fn insert(&self, uri: &Uri, values: &Bundle) -> Result<Option<Uri>> {
        unsupported("insert")
    }

    /// Changes rows, and says how many.
    fn update(&self, uri: &Uri, values: &Bundle) -> Result<i32> {
        unsupported("update")
    }

    /// Deletes rows, and says how many.
    fn delete(&self, uri: &Uri) -> Result<i32> {
        unsupported("delete")
    }

    /// The MIME type of what `uri` names. Anyone may ask.
    fn get_type(&self, uri: &Uri) -> Option<String> {
        None
    }

    /// The file that `uri` names.
    fn open_file(&self, uri: &Uri, for_writing: bool) -> Result<File> {
        unsupported("files")
    }

    /// A method of the provider's own, which must check [`os::calling_uid`] itself.
    fn call(&self, method: &str, extras: &Bundle) -> Result<Bundle> {
        unsupported(method)
    }

    /// It should free what it can. `level` is one of the [`TRIM_MEMORY_*`](crate::memory) values.
    fn on_trim_memory(&self, level: i32) {}

    /// No cached process is left to kill, so it should free all that it can.
    fn on_low_memory(&self) {}

    /// What `dumpsys activity provider NAME ARGUMENTS` prints.
    fn on_dump(&self, arguments: &[String]) -> String {
        String::new()
    }
}

pub(super) fn instantiate<P: ContentProvider>(info: &ProviderInfo) -> (Binder, Listener) {
    let transport = Arc::new(Transport {
        provider: P::on_create(&BaseContext::new(&info.name)),
        authorities: info.authorities.clone(),
    });
    let interface = Strong::<dyn IContentProvider>::new(transport.clone());
    (interface.as_binder().clone(), transport)
}

/// Checks each caller. Android: `ContentProvider.Transport`.
struct Transport<P> {
    provider: P,
    authorities: Vec<String>,
}

impl<P> Transport<P> {
    fn enforce(&self, uri: &Uri, mode: i32) -> Result<&P> {
        // A caller's right to a URI of some other provider must count for nothing here.
        if !self
            .authorities
            .iter()
            .any(|own| Some(own.as_str()) == uri.authority())
        {
            return Err(Error::Security(format!(
                "{uri} is not of this provider's authority"
            )));
        }
        let (pid, uid) = (os::calling_pid(), os::calling_uid());
        if uid == os::my_uid() || activity_manager().check_uri_permission(uri, uid as i32, mode)? {
            return Ok(&self.provider);
        }
        let verb = if mode == READ { "reading" } else { "writing" };
        Err(Error::Security(format!(
            "Permission Denial: {verb} {uri} from pid={pid}, uid={uid}"
        )))
    }
}

impl<P: ContentProvider> ComponentCallbacks for Transport<P> {
    fn trim_memory(&self, level: i32) {
        self.provider.on_trim_memory(level);
    }

    fn low_memory(&self) {
        self.provider.on_low_memory();
    }

    fn dump(&self, arguments: &[String]) -> String {
        self.provider.on_dump(arguments)
    }
}

impl<P: ContentProvider> Interface for Transport<P> {}

impl<P: ContentProvider> IContentProvider for Transport<P> {
    fn query(&self, uri: &Uri, arguments: &Bundle) -> Result<Vec<Bundle>> {
        self.enforce(uri, READ)?.query(uri, arguments)
    }

    fn insert(&self, uri: &Uri, values: &Bundle) -> Result<Option<Uri>> {
        self.enforce(uri, WRITE)?.insert(uri, values)
    }

    fn update(&self, uri: &Uri, values: &Bundle) -> Result<i32> {
        self.enforce(uri, WRITE)?.update(uri, values)
    }

    fn delete(&self, uri: &Uri) -> Result<i32> {
        self.enforce(uri, WRITE)?.delete(uri)
    }

    fn get_type(&self, uri: &Uri) -> Result<Option<String>> {
        Ok(self.provider.get_type(uri))
    }

    fn open_file(&self, uri: &Uri, for_writing: bool) -> Result<File> {
        let mode = if for_writing { WRITE } else { READ };
        self.enforce(uri, mode)?.open_file(uri, for_writing)
    }

    fn call(&self, method: &str, extras: &Bundle) -> Result<Bundle> {
        self.provider.call(method, extras)
    }
}

/// Calls the provider that a `content://` URI names, starting its process if need be. The methods
/// are those of [`ContentProvider`].
///
/// If the provider dies during `insert`, `update`, `delete` or `call`, an app that has opted in to
/// the limits is killed too, since it cannot know what became of its change.
#[derive(Clone, Copy, Debug)]
pub struct ContentResolver(());

impl BaseContext {
    /// The way to other apps' data.
    pub fn content_resolver(&self) -> ContentResolver {
        ContentResolver(())
    }

    /// Lets a package use a URI as the `Intent::FLAG_GRANT_*` bits of `mode` say. Those flags on an
    /// intent do the same for whoever gets it.
    pub fn grant_uri_permission(&self, package: &str, uri: &Uri, mode: u32) -> Result<()> {
        activity_manager().grant_uri_permission(package, uri, mode as i32)
    }

    /// Takes back the grants of one of this app's own URIs.
    pub fn revoke_uri_permission(&self, uri: &Uri, mode: u32) -> Result<()> {
        activity_manager().revoke_uri_permission(uri, mode as i32)
    }
}

#[allow(missing_docs)]
impl ContentResolver {
    pub fn query(self, uri: &Uri, arguments: &Bundle) -> Result<Vec<Bundle>> {
        with_provider(uri, false, |provider| provider.query(uri, arguments))
    }

    pub fn insert(self, uri: &Uri, values: &Bundle) -> Result<Option<Uri>> {
        with_provider(uri, true, |provider| provider.insert(uri, values))
    }

    pub fn update(self, uri: &Uri, values: &Bundle) -> Result<i32> {
        with_provider(uri, true, |provider| provider.update(uri, values))
    }

    pub fn delete(self, uri: &Uri) -> Result<i32> {
        with_provider(uri, true, |provider| provider.delete(uri))
    }

    pub fn get_type(self, uri: &Uri) -> Result<Option<String>> {
        with_provider(uri, false, |provider| provider.get_type(uri))
    }

    pub fn open_file(self, uri: &Uri, for_writing: bool) -> Result<File> {
        with_provider(uri, false, |provider| provider.open_file(uri, for_writing))
    }

    pub fn call(self, uri: &Uri, method: &str, extras: &Bundle) -> Result<Bundle> {
        with_provider(uri, true, |provider| provider.call(method, extras))
    }
}

fn with_provider<T>(
    uri: &Uri,
    is_stable: bool,
    call: impl FnOnce(&dyn IContentProvider) -> Result<T>,
) -> Result<T> {
    let unknown = || Error::IllegalArgument(format!("Unknown URL {uri}"));
    let authority = uri.authority().filter(|_| uri.scheme() == Some("content"));
    let authority = authority.ok_or_else(unknown)?;
    let manager = activity_manager();
    let holder = if is_stable {
        manager.get_stable_content_provider(authority)?
    } else {
        manager.get_content_provider(authority)?
    };
    let provider = holder.ok_or_else(unknown)?.provider;
    let result = call(&*provider.into_interface::<dyn IContentProvider>());
    match is_stable {
        // The hold is kept, so that the activity manager finds it when it hears of the death.
        true if matches!(result, Err(Error::DeadObject)) => {}
        true => manager.remove_stable_content_provider(authority)?,
        false => manager.remove_content_provider(authority)?,
    }
    result
}
