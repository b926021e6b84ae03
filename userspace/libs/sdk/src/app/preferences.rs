//! A few values that outlast the process. Android: `SharedPreferences`.
//!
//! The file is a parcel: the format's version, then the bundle. Every app carries its own copy of
//! this code, and a bundle's form in a parcel can only grow, so all read what any has written.

use alloc::{collections::BTreeSet, format, string::String, vec::Vec};
use parcel::Parcel;

use crate::os::{Mutex, fs};
use crate::{BaseContext, Bundle, Error, Result};

const FORMAT: i32 = 1;
const ENOENT: i32 = 2;
/// `ENOMEM`, `ENFILE` and `EMFILE`, which say nothing about the file.
const SHORTAGES: [i32; 3] = [12, 23, 24];

/// The files that the app was last told are empty, although they are not.
static UNREAD: Mutex<BTreeSet<String>> = Mutex::new(BTreeSet::new());

impl BaseContext {
    /// What was last saved under `name`. It is empty if nothing was. So it is if the file cannot
    /// be read, which is logged. No save then destroys that file: it is kept as `NAME.bad`.
    ///
    /// ```no_run
    /// # fn example(cx: &sdk::BaseContext) -> sdk::Result<()> {
    /// let saved = cx.preferences("counts");
    /// let starts = saved.get_int("starts").unwrap_or(0) + 1;
    /// cx.save_preferences("counts", &saved.with("starts", starts))
    /// # }
    /// ```
    pub fn preferences(&self, name: &str) -> Bundle {
        let path = self.preferences_path(name);
        let read = read_or_set_aside(&path);
        if let Err(error) = &read {
            log::error!("Cannot read or set aside {error}");
            UNREAD.lock().insert(path);
        } else {
            UNREAD.lock().remove(&path);
        }
        read.unwrap_or_default()
    }

    /// Replaces what is saved under `name`, in one step. It is on the disk when this returns.
    pub fn save_preferences(&self, name: &str, values: &Bundle) -> Result<()> {
        fs::create_dir_all(&self.preferences_path(""))?;
        let path = self.preferences_path(name);
        let old = read_or_set_aside(&path)?;
        if !old.is_empty() && UNREAD.lock().contains(&path) {
            set_aside(
                &path,
                &format!("{path} is replaced without having been read"),
            )?;
        }
        UNREAD.lock().remove(&path);
        fs::write(&path, Parcel::new().write(&FORMAT).write(values).data())
    }

    /// Renames what is saved under `name` to `NAME.bad`, and logs the `problem`. It is for values
    /// that the app cannot make sense of, which its next save would destroy.
    pub fn set_preferences_aside(&self, name: &str, problem: &str) -> Result<()> {
        set_aside(&self.preferences_path(name), problem)
    }

    fn preferences_path(&self, name: &str) -> String {
        format!("{}/shared_prefs/{name}", self.data_dir())
    }
}

fn read_or_set_aside(path: &str) -> Result<Bundle> {
    let problem = match fs::read(path).map(decode) {
        Ok(Some(values)) => return Ok(values),
        Err(Error::ServiceSpecific(ENOENT, _)) => return Ok(Bundle::new()),
        Err(error @ Error::ServiceSpecific(code, _)) if SHORTAGES.contains(&code) => {
            return Err(error);
        }
        Ok(None) => format!("{path} is damaged, or not of version {FORMAT}"),
        Err(error) => format!("{error}"),
    };
    set_aside(path, &problem).map(|()| Bundle::new())
}

fn set_aside(path: &str, problem: &str) -> Result<()> {
    let later = (2..).map(|number| format!("{path}.bad{number}"));
    let mut names = [format!("{path}.bad")].into_iter().chain(later);
    let kept = names.find(|name| fs::metadata(name).is_err());
    let kept = kept.unwrap_or_default();
    fs::rename(path, &kept)?;
    log::error!("{problem}; the file is kept as {kept}");
    Ok(())
}

fn decode(bytes: Vec<u8>) -> Option<Bundle> {
    let parcel = Parcel::from_parts(bytes, [].into());
    let mut reader = parcel.reader();
    (reader.read() == Ok(FORMAT)).then(|| reader.read().ok())?
}
