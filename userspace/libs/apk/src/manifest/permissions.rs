//! The permissions that a manifest declares and asks for. Android: `parsePermission`,
//! `parsePermissionGroup` and `parseUsesPermission` in `PackageParser`.

use alloc::{collections::BTreeSet, format, string::String, vec::Vec};

use content::pm::{PermissionGroupInfo, PermissionInfo, Protection};

use super::values::Parser;
use crate::xml::Element;
use crate::{Result, SDK_VERSION, attr};

const USES_TAGS: [&str; 3] = [
    "uses-permission",
    "uses-permission-sdk-23",
    "uses-permission-sdk-m",
];

/// What an app asks for without saying so, since it could do that freely when it was written: the
/// permission, the `targetSdkVersion` from which that ends, and what else it must have asked for.
const IMPLIED: [(&str, i32, Option<&str>); 5] = [
    ("WRITE_EXTERNAL_STORAGE", 4, None),
    ("READ_PHONE_STATE", 4, None),
    (
        "READ_EXTERNAL_STORAGE",
        i32::MAX,
        Some("WRITE_EXTERNAL_STORAGE"),
    ),
    ("READ_CALL_LOG", 16, Some("READ_CONTACTS")),
    ("WRITE_CALL_LOG", 16, Some("WRITE_CONTACTS")),
];

impl Parser<'_> {
    /// Sorted, and each once.
    pub fn requested_permissions(&self, root: &Element, target: i32) -> Vec<String> {
        let mut names = BTreeSet::new();
        for element in USES_TAGS.iter().flat_map(|tag| root.children_named(tag)) {
            let last = self
                .optional_int(element, attr::MAX_SDK_VERSION)
                .unwrap_or(0);
            match self.optional_name(element, attr::NAME) {
                Some(name) if last == 0 || last >= SDK_VERSION => drop(names.insert(name)),
                Some(_) => {}
                None => self.warn(
                    element,
                    "a <uses-permission> with no android:name is dropped",
                ),
            }
        }
        let full = |name| format!("android.permission.{name}");
        for (implied, until, cause) in IMPLIED {
            if target < until && cause.is_none_or(|cause| names.contains(&full(cause))) {
                names.insert(full(implied));
            }
        }
        names.into_iter().collect()
    }

    pub fn permission(&self, element: &Element) -> Result<PermissionInfo> {
        const PROTECTION_MASK_BASE: i32 = 0xf;
        let mut info = PermissionInfo::default();
        info.name = self.declared_name(element)?;
        info.package_name = self.package.clone();
        let label = self.name(element, attr::LABEL)?;
        info.label = label.unwrap_or_else(|| info.name.clone());
        info.description = self.optional_name(element, attr::DESCRIPTION);
        info.group = self.optional_name(element, attr::PERMISSION_GROUP);
        let level = self.int(element, attr::PROTECTION_LEVEL)?.unwrap_or(0);
        let flags = level & !PROTECTION_MASK_BASE;
        (info.protection, info.protection_flags) = match level & PROTECTION_MASK_BASE {
            0 => (Protection::Normal, flags),
            1 => (Protection::Dangerous, flags),
            2 => (Protection::Signature, flags),
            // `signatureOrSystem` is the old way to say `signature|privileged`.
            _ => (
                Protection::Signature,
                flags | PermissionInfo::PROTECTION_FLAG_PRIVILEGED,
            ),
        };
        Ok(info)
    }

    pub fn permission_group(&self, element: &Element) -> Result<PermissionGroupInfo> {
        let mut info = PermissionGroupInfo::default();
        info.name = self.declared_name(element)?;
        info.package_name = self.package.clone();
        let label = self.name(element, attr::LABEL)?;
        info.label = label.unwrap_or_else(|| info.name.clone());
        info.description = self.optional_name(element, attr::DESCRIPTION);
        Ok(info)
    }

    /// On Android, `OWN` and `.OWN` declare `package.OWN`, though where they are used they mean
    /// themselves. Code that has not opted in counts on the two being the same.
    fn declared_name(&self, element: &Element) -> Result<String> {
        let written = self.required(element, attr::NAME)?;
        let full = self.class(written.clone());
        if self.follows_target_sdk || full == written {
            return Ok(full);
        }
        let why = "and so would Morula with follow_target_sdk";
        self.warn(
            element,
            format_args!("Android would name {written} {full}, {why}"),
        );
        Ok(written)
    }
}
