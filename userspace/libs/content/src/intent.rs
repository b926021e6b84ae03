//! A description of something to start or to announce. Android: `Intent`.
//!
//! Differs from Android: there is no clip data, and the text form shows the whole
//! URI, where Android's hides the private parts of some schemes.

use crate::Rect;
use crate::{Bundle, ComponentName, Uri, Value};
use alloc::{boxed::Box, format, string::String, vec::Vec};
use core::fmt;
use parcel::parcelable;

parcelable! {
    /// Explicit if it names a component; else the package manager finds one by its filters.
    #[derive(Clone, Debug, Default, PartialEq)]
    #[non_exhaustive]
    pub struct Intent {
        /// What to do.
        pub action: Option<String>,
        /// What to do it to.
        pub data: Option<Uri>,
        /// The MIME type of the data.
        pub mime_type: Option<String>,
        /// A set, in the order added. A filter must have every one.
        pub categories: Vec<String>,
        /// `FLAG_*` bits.
        pub flags: u32,
        /// Limits resolution to one package.
        pub package: Option<String>,
        /// The target, which makes the intent explicit.
        pub component: Option<ComponentName>,
        /// Where on the screen the user asked for this.
        pub source_bounds: Option<Rect>,
        /// Values for the target. They play no part in resolution.
        pub extras: Bundle,
        /// If set, this is what finds the target. The target still gets the intent itself.
        pub selector: Option<Box<Intent>>,
    }
}

impl Intent {
    /// An implicit intent for `action`.
    pub fn new(action: &str) -> Self {
        Self::default().with_action(action)
    }

    /// An explicit intent with no action.
    pub fn for_component(component: ComponentName) -> Self {
        Self::default().with_component(component)
    }

    /// MAIN + LAUNCHER for `component`, without flags.
    pub fn make_main_activity(component: ComponentName) -> Self {
        Self::launcher().with_component(component)
    }

    /// MAIN + LAUNCHER, which finds the activities that a launcher lists.
    pub fn launcher() -> Self {
        Self::new(Self::ACTION_MAIN).with_category(Self::CATEGORY_LAUNCHER)
    }

    /// MAIN + HOME, which finds the home screen.
    pub fn home() -> Self {
        Self::new(Self::ACTION_MAIN).with_category(Self::CATEGORY_HOME)
    }

    /// Sets the action.
    pub fn with_action(mut self, action: &str) -> Self {
        self.action = Some(action.into());
        self
    }

    /// Sets the URI. Unlike Android's `setData`, it keeps the type.
    pub fn with_data(mut self, data: impl Into<Uri>) -> Self {
        self.data = Some(data.into());
        self
    }

    /// Sets the MIME type. Unlike Android's `setType`, it keeps the URI.
    pub fn with_type(mut self, mime_type: &str) -> Self {
        self.mime_type = Some(mime_type.into());
        self
    }

    /// Adds a category.
    pub fn with_category(mut self, category: &str) -> Self {
        if !self.has_category(category) {
            self.categories.push(category.into());
        }
        self
    }

    /// Adds `flags` to those already set.
    pub fn with_flags(mut self, flags: u32) -> Self {
        self.flags |= flags;
        self
    }

    /// Limits resolution to `package`.
    pub fn with_package(mut self, package: &str) -> Self {
        self.package = Some(package.into());
        self
    }

    /// Names the target.
    pub fn with_component(mut self, component: ComponentName) -> Self {
        self.component = Some(component);
        self
    }

    /// Sets an extra.
    pub fn with_extra(mut self, key: &str, value: impl Into<Value>) -> Self {
        self.extras.put(key, value);
        self
    }

    /// Whether the action is `action`.
    pub fn has_action(&self, action: &str) -> bool {
        self.action.as_deref() == Some(action)
    }

    /// Whether `category` is among the categories.
    pub fn has_category(&self, category: &str) -> bool {
        self.categories.iter().any(|own| own == category)
    }

    /// Whether all of `flags` are set.
    pub fn has_flags(&self, flags: u32) -> bool {
        self.flags & flags == flags
    }

    /// The scheme of the URI.
    pub fn scheme(&self) -> Option<&str> {
        self.data.as_ref()?.scheme()
    }

    /// Whether both ask for the same thing: flags, bounds and extras do not count.
    pub fn filter_equals(&self, other: &Intent) -> bool {
        self.action == other.action
            && self.data == other.data
            && self.mime_type == other.mime_type
            && self.package == other.package
            && self.component == other.component
            && self.categories.len() == other.categories.len()
            && self
                .categories
                .iter()
                .all(|category| other.has_category(category))
    }

    /// The text between the braces of `Intent { … }` and of the log's `START u0 {…}`.
    pub fn to_short_string(&self) -> String {
        let categories = (!self.categories.is_empty()).then(|| self.categories.join(","));
        let bounds = |r: Rect| format!("bnds=[{},{}][{},{}]", r.left, r.top, r.right, r.bottom);
        let parts = [
            self.action.as_ref().map(|action| format!("act={action}")),
            categories.map(|list| format!("cat=[{list}]")),
            self.data.as_ref().map(|uri| format!("dat={uri}")),
            self.mime_type
                .as_ref()
                .map(|mime_type| format!("typ={mime_type}")),
            (self.flags != 0).then(|| format!("flg={:#x}", self.flags)),
            self.package
                .as_ref()
                .map(|package| format!("pkg={package}")),
            self.component
                .as_ref()
                .map(|component| format!("cmp={component}")),
            self.source_bounds.map(bounds),
            (!self.extras.is_empty()).then(|| "(has extras)".into()),
            // Android closes a brace here that it has not opened.
            self.selector
                .as_ref()
                .map(|selector| format!("sel={}}}", selector.to_short_string())),
        ];
        parts.into_iter().flatten().collect::<Vec<_>>().join(" ")
    }
}

impl fmt::Display for Intent {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "Intent {{ {} }}", self.to_short_string())
    }
}
