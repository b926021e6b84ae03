//! The name of one activity, service, receiver or provider. Android: `ComponentName`.

use alloc::{format, string::String};
use core::fmt;
use parcel::parcelable;

parcelable! {
    /// A package and a class in it. It prints in the short form, `org.example/.Main`.
    #[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
    pub struct ComponentName {
        /// The package that declares the component.
        pub package: String,
        /// The full name of its class.
        pub class: String,
    }
}

impl ComponentName {
    /// Names `class` in `package`. A class that starts with a dot is relative to the package.
    pub fn new(package: &str, class: &str) -> Self {
        let prefix = if class.starts_with('.') { package } else { "" };
        Self {
            package: package.into(),
            class: format!("{prefix}{class}"),
        }
    }

    /// Reads `package/class` or `package/.Class`.
    pub fn unflatten_from_string(text: &str) -> Option<Self> {
        let (package, class) = text.split_once('/')?;
        (!package.is_empty() && !class.is_empty()).then(|| Self::new(package, class))
    }

    /// The long form, `org.example/org.example.Main`.
    pub fn flatten_to_string(&self) -> String {
        format!("{}/{}", self.package, self.class)
    }

    /// The class as `.Main` if it lies in the package, or else in full.
    pub fn short_class_name(&self) -> &str {
        let relative = self.class.strip_prefix(&self.package);
        relative
            .filter(|rest| rest.starts_with('.'))
            .unwrap_or(&self.class)
    }

    /// What follows the last dot of the class.
    pub fn simple_class_name(&self) -> &str {
        self.class.rsplit('.').next().unwrap_or_default()
    }
}

impl fmt::Display for ComponentName {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}/{}", self.package, self.short_class_name())
    }
}
