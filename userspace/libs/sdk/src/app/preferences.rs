//! A few values that outlast the process. Android: `SharedPreferences`.
//!
//! The file is a parcel: the format's version, then the bundle.

use alloc::{format, string::String};
use parcel::Parcel;

use crate::os::fs;
use crate::{BaseContext, Bundle, Result};

const FORMAT: i32 = 1;

impl BaseContext {
    /// What was last saved under `name`. It is empty if that is missing or damaged.
    ///
    /// ```no_run
    /// # fn example(cx: &sdk::BaseContext) -> sdk::Result<()> {
    /// let saved = cx.preferences("counts");
    /// let starts = saved.get_int("starts").unwrap_or(0) + 1;
    /// cx.save_preferences("counts", &saved.with("starts", starts))
    /// # }
    /// ```
    pub fn preferences(&self, name: &str) -> Bundle {
        let read = || {
            let parcel =
                Parcel::from_parts(fs::read(&self.preferences_path(name)).ok()?, [].into());
            let mut reader = parcel.reader();
            (reader.read() == Ok(FORMAT)).then(|| reader.read().ok())?
        };
        read().unwrap_or_default()
    }

    /// Replaces what is saved under `name`, in one step.
    pub fn save_preferences(&self, name: &str, values: &Bundle) -> Result<()> {
        fs::create_dir_all(&self.preferences_path(""))?;
        let mut parcel = Parcel::new();
        fs::write(
            &self.preferences_path(name),
            parcel.write(&FORMAT).write(values).data(),
        )
    }

    fn preferences_path(&self, name: &str) -> String {
        format!("{}/shared_prefs/{name}", self.data_dir())
    }
}
