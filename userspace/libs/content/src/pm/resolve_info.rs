//! One answer to "who takes this intent?". Android: `ResolveInfo`.

use super::{ActivityInfo, ComponentInfo, ServiceInfo};
use crate::IntentFilter;
use alloc::string::String;
use parcel::parcelable;

parcelable! {
    /// A component, and how its filter matched.
    #[derive(Clone, Debug, Default, PartialEq)]
    #[non_exhaustive]
    pub struct ResolveInfo {
        /// The activity or receiver, if that was asked for.
        pub activity_info: Option<ActivityInfo>,
        /// The service, if that was asked for.
        pub service_info: Option<ServiceInfo>,
        /// The filter, with [`GET_RESOLVED_FILTER`](super::GET_RESOLVED_FILTER).
        pub filter: Option<IntentFilter>,
        /// The filter's priority.
        pub priority: i32,
        /// What [`IntentFilter::matches`] answered; 0 for an explicit intent.
        pub match_quality: i32,
        /// The filter has the category DEFAULT.
        pub is_default: bool,
        /// The filter's label, or else the component's.
        pub label: String,
    }
}

impl ResolveInfo {
    /// The component, of whichever kind.
    pub fn component_info(&self) -> Option<&ComponentInfo> {
        self.activity_info
            .as_deref()
            .or(self.service_info.as_deref())
    }
}
