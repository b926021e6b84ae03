//! Which intents a component takes. Android: `IntentFilter`.
//!
//! An intent must pass three tests, in this order: action, data (URI and type), categories.

use crate::{Intent, PatternMatcher, Uri};
use alloc::{string::String, vec::Vec};
use core::fmt;
use parcel::parcelable;

parcelable! {
    /// A host, which may start with `*`, and perhaps a port. Android: `AuthorityEntry`.
    #[derive(Clone, Debug, Default, PartialEq, Eq)]
    pub struct Authority {
        /// Compared without regard to case.
        pub host: String,
        /// If set, the URI must spell out this port.
        pub port: Option<i32>,
    }
}

/// The first test that an intent failed, with the value of Android's `NO_MATCH_*`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs)]
pub enum NoMatch {
    Type = -1,
    Data = -2,
    Action = -3,
    Category = -4,
}

parcelable! {
    /// One `<intent-filter>`. The attributes of all its `<data>` elements pool into these lists.
    #[derive(Clone, Debug, Default, PartialEq, Eq)]
    #[non_exhaustive]
    pub struct IntentFilter {
        /// Higher goes first.
        pub priority: i32,
        /// The intent's action must be one of these.
        pub actions: Vec<String>,
        /// Each of the intent's categories must be one of these.
        pub categories: Vec<String>,
        /// URI schemes, in exact case.
        pub schemes: Vec<String>,
        /// These count only with a scheme. One that matches makes hosts and paths needless.
        pub scheme_specific_parts: Vec<PatternMatcher>,
        /// These count only with a scheme.
        pub authorities: Vec<Authority>,
        /// These count only with an authority.
        pub paths: Vec<PatternMatcher>,
        /// MIME types, in exact case, where `image/*` and `*/*` are wildcards.
        pub types: Vec<String>,
    }
}

/// How well an intent matched: the most specific part that counted, plus the adjustment.
#[allow(missing_docs)]
impl IntentFilter {
    pub const MATCH_CATEGORY_MASK: i32 = 0xfff_0000;
    pub const MATCH_CATEGORY_EMPTY: i32 = 0x10_0000;
    pub const MATCH_CATEGORY_SCHEME: i32 = 0x20_0000;
    pub const MATCH_CATEGORY_HOST: i32 = 0x30_0000;
    pub const MATCH_CATEGORY_PORT: i32 = 0x40_0000;
    pub const MATCH_CATEGORY_PATH: i32 = 0x50_0000;
    pub const MATCH_CATEGORY_SCHEME_SPECIFIC_PART: i32 = 0x58_0000;
    pub const MATCH_CATEGORY_TYPE: i32 = 0x60_0000;
    pub const MATCH_ADJUSTMENT_NORMAL: i32 = 0x8000;
}

impl IntentFilter {
    /// A filter for one action.
    pub fn new(action: &str) -> Self {
        Self::default().with_action(action)
    }

    /// Adds an action.
    pub fn with_action(mut self, action: &str) -> Self {
        self.actions.push(action.into());
        self
    }

    /// Adds a category.
    pub fn with_category(mut self, category: &str) -> Self {
        self.categories.push(category.into());
        self
    }

    /// Adds a URI scheme.
    pub fn with_scheme(mut self, scheme: &str) -> Self {
        self.schemes.push(scheme.into());
        self
    }

    /// Adds a host, and perhaps its port.
    pub fn with_authority(mut self, host: &str, port: Option<i32>) -> Self {
        self.authorities.push(Authority {
            host: host.into(),
            port,
        });
        self
    }

    /// Adds a path.
    pub fn with_path(mut self, path: PatternMatcher) -> Self {
        self.paths.push(path);
        self
    }

    /// Adds a MIME type.
    pub fn with_type(mut self, mime_type: &str) -> Self {
        self.types.push(mime_type.into());
        self
    }

    /// Sets the priority.
    pub fn with_priority(mut self, priority: i32) -> Self {
        self.priority = priority;
        self
    }

    /// Whether `action` is among the actions.
    pub fn has_action(&self, action: &str) -> bool {
        self.actions.iter().any(|own| own == action)
    }

    /// Whether `category` is among the categories.
    pub fn has_category(&self, category: &str) -> bool {
        self.categories.iter().any(|own| own == category)
    }

    /// Tests `intent`, and says how well it matched. Android: `match`.
    pub fn matches(&self, intent: &Intent) -> Result<i32, NoMatch> {
        if intent
            .action
            .as_ref()
            .is_some_and(|action| !self.has_action(action))
        {
            return Err(NoMatch::Action);
        }
        let quality = self.match_data(intent)?;
        if !intent
            .categories
            .iter()
            .all(|category| self.has_category(category))
        {
            return Err(NoMatch::Category);
        }
        Ok(quality + Self::MATCH_ADJUSTMENT_NORMAL)
    }

    /// Whether a search for `intent` would try this filter at all.
    ///
    /// Android's `IntentResolver` indexes filters by type, by scheme and by action. So an intent
    /// with none of the three finds nothing, although it passes [`matches`](Self::matches).
    pub fn is_candidate_for(&self, intent: &Intent) -> bool {
        let by_type = match intent
            .mime_type
            .as_deref()
            .and_then(|text| text.split_once('/'))
        {
            Some(("*", _)) => intent.action.is_some(),
            Some((base, _)) => !base.is_empty(),
            None => false,
        };
        let by_scheme = self
            .schemes
            .iter()
            .any(|own| Some(own.as_str()) == intent.scheme());
        let by_action = intent.mime_type.is_none() && intent.scheme().is_none();
        by_type || by_scheme || (by_action && intent.action.is_some())
    }

    fn match_data(&self, intent: &Intent) -> Result<i32, NoMatch> {
        let scheme = intent.scheme().unwrap_or_default();
        let quality = if !self.schemes.is_empty() {
            if !self.schemes.iter().any(|own| own == scheme) {
                return Err(NoMatch::Data);
            }
            let no_uri = Uri::default();
            self.match_uri(intent.data.as_ref().unwrap_or(&no_uri))
                .ok_or(NoMatch::Data)?
        } else if self.types.is_empty() {
            let bare = intent.data.is_none() && intent.mime_type.is_none();
            return if bare {
                Ok(Self::MATCH_CATEGORY_EMPTY)
            } else {
                Err(NoMatch::Data)
            };
        } else if ["", "content", "file"].contains(&scheme) {
            Self::MATCH_CATEGORY_EMPTY
        } else {
            return Err(NoMatch::Data);
        };
        match &intent.mime_type {
            None if self.types.is_empty() => Ok(quality),
            Some(wanted) if self.types.iter().any(|own| types_match(own, wanted)) => {
                Ok(Self::MATCH_CATEGORY_TYPE)
            }
            _ => Err(NoMatch::Type),
        }
    }

    /// Tests the rest of a URI whose scheme has matched.
    fn match_uri(&self, uri: &Uri) -> Option<i32> {
        let part = uri.scheme_specific_part();
        if self
            .scheme_specific_parts
            .iter()
            .any(|pattern| pattern.matches(&part))
        {
            return Some(Self::MATCH_CATEGORY_SCHEME_SPECIFIC_PART);
        }
        if self.authorities.is_empty() {
            return self
                .scheme_specific_parts
                .is_empty()
                .then_some(Self::MATCH_CATEGORY_SCHEME);
        }
        let (host, port) = (uri.host()?.to_lowercase(), uri.port());
        let authority = self
            .authorities
            .iter()
            .find(|own| own.matches(&host, port))?;
        if !self.paths.is_empty() {
            let path = uri.path()?;
            let found = self.paths.iter().any(|pattern| pattern.matches(&path));
            return found.then_some(Self::MATCH_CATEGORY_PATH);
        }
        Some(
            authority
                .port
                .map_or(Self::MATCH_CATEGORY_HOST, |_| Self::MATCH_CATEGORY_PORT),
        )
    }
}

impl Authority {
    fn matches(&self, lowercase_host: &str, port: Option<i32>) -> bool {
        let own = self.host.to_lowercase();
        let same_host = match own.strip_prefix('*') {
            Some(suffix) => lowercase_host.ends_with(suffix),
            None => lowercase_host == own,
        };
        same_host && (self.port.is_none() || self.port == port)
    }
}

fn types_match(a: &str, b: &str) -> bool {
    let covers = |wildcard: &str, other: &str| match wildcard.strip_suffix('*') {
        Some("*/") => true,
        Some(base) => base.ends_with('/') && other.starts_with(base),
        None => false,
    };
    a == b || covers(a, b) || covers(b, a)
}

impl fmt::Display for NoMatch {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(match self {
            Self::Type => "type",
            Self::Data => "data",
            Self::Action => "action",
            Self::Category => "category",
        })
    }
}

/// One line for each part, as `dumpsys` prints it. The width, if given, is the indent.
impl fmt::Display for IntentFilter {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let indent = f.width().unwrap_or(0);
        let mut line = |text: fmt::Arguments| writeln!(f, "{:indent$}{text}", "");
        let lists = [
            ("Action", &self.actions),
            ("Category", &self.categories),
            ("Scheme", &self.schemes),
        ];
        for (name, list) in lists {
            list.iter()
                .try_for_each(|item| line(format_args!("{name}: \"{item}\"")))?;
        }
        for pattern in &self.scheme_specific_parts {
            line(format_args!("Ssp: \"{pattern}\""))?;
        }
        for Authority { host, port } in &self.authorities {
            line(format_args!(
                "Authority: \"{host}\": {}",
                port.unwrap_or(-1)
            ))?;
        }
        self.paths
            .iter()
            .try_for_each(|path| line(format_args!("Path: \"{path}\"")))?;
        self.types
            .iter()
            .try_for_each(|item| line(format_args!("Type: \"{item}\"")))?;
        if self.priority != 0 {
            line(format_args!("mPriority={}", self.priority))?;
        }
        Ok(())
    }
}
