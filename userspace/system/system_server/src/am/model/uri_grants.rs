//! Who may use a `content://` URI. Android: `UriPermission` and `checkGrantUriPermissionLocked`.
//!
//! An intent with FLAG_GRANT_READ_URI_PERMISSION or its twin for writing lends the sender's own
//! access to the receiver, for as long as the receiving activity or service lasts.

use crate::common::permission::is_system;
use alloc::{format, string::String, vec::Vec};
use content::user_handle;
use content::{Intent, ProviderInfo, Uri};
use parcel::{Error, Result};

use crate::am::model::activities::ActivityId;
use crate::am::model::limits::{self, MAX_URI_GRANTS};
use crate::am::model::services::ServiceId;
use crate::am::model::users::is_of_user;
use crate::am::model::{ActivityManager, Caller};

const READ: u32 = Intent::FLAG_GRANT_READ_URI_PERMISSION;
const WRITE: u32 = Intent::FLAG_GRANT_WRITE_URI_PERMISSION;
const PREFIX: u32 = Intent::FLAG_GRANT_PREFIX_URI_PERMISSION;

/// What a grant ends with.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Owner {
    Activity(ActivityId),
    Service(ServiceId),
    /// It lasts until it is revoked, or either package is force-stopped.
    Package,
}

#[derive(Debug, PartialEq)]
pub(crate) struct UriGrant {
    /// Who may use it.
    pub uid: u32,
    pub uri: Uri,
    pub mode: u32,
    pub owner: Owner,
    pub from_uid: u32,
    /// The package of the provider, and those of `uid`.
    pub packages: Vec<String>,
}

impl UriGrant {
    fn covers(&self, uri: &Uri) -> bool {
        self.uri == *uri || (self.mode & PREFIX != 0 && uri.is_path_prefix_match(&self.uri))
    }
}

/// What guards all of a provider against reading, or writing.
fn whole_permission(provider: &ProviderInfo, way: u32) -> Option<&str> {
    let permission = match way {
        READ => &provider.read_permission,
        _ => &provider.write_permission,
    };
    permission.as_deref().or(provider.permission.as_deref())
}

/// What its `<path-permission>` elements name for one URI.
fn path_permissions<'a>(provider: &'a ProviderInfo, uri: &Uri, way: u32) -> Vec<&'a str> {
    // A provider most likely reads `//secret` and `/secret/` as `/secret`, so the guard must too.
    let mut path = Vec::from_iter(uri.path().unwrap_or_default().chars());
    path.dedup_by(|one, other| (*one, *other) == ('/', '/'));
    let path = String::from_iter(path);
    let rules = provider.path_permissions.iter();
    let bare = path.strip_suffix('/').unwrap_or(&path);
    let rules = rules.filter(|rule| {
        (rule.path.as_ref()).is_some_and(|it| it.matches(&path) || it.matches(bare))
    });
    let named = rules.filter_map(|rule| match way {
        READ => rule.read_permission.as_deref(),
        _ => rule.write_permission.as_deref(),
    });
    named.collect()
}

impl ActivityManager {
    /// Whether `uid` may use `uri` in each way that `mode` names.
    pub fn check_uri_permission(&self, uri: &Uri, uid: u32, mode: u32) -> bool {
        let provider = self.provider_of(uri, user_handle::user_id(uid));
        !user_handle::is_isolated(uid)
            && provider.is_some_and(|provider| self.may_use(&provider, uri, uid, mode))
    }

    fn provider_of(&self, uri: &Uri, user_id: i32) -> Option<ProviderInfo> {
        let authority = uri
            .authority()
            .filter(|_| uri.scheme() == Some("content"))?;
        self.system.packages().resolve_provider(authority, user_id)
    }

    fn may_use(&self, provider: &ProviderInfo, uri: &Uri, uid: u32, mode: u32) -> bool {
        let is_granted = |way: u32| {
            // Only who has a whole prefix can pass it on.
            let needed = way | mode & PREFIX;
            self.uri_grants
                .iter()
                .any(|grant| grant.uid == uid && grant.mode & needed == needed && grant.covers(uri))
        };
        let mut ways = [READ, WRITE].into_iter().filter(|way| mode & way != 0);
        mode & (READ | WRITE) != 0
            && ways.all(|way| self.has_own_access(provider, uri, uid, way) || is_granted(way))
    }

    /// Whether `uid` may read, or write, with no grant. Android: `enforceReadPermissionInner`.
    fn has_own_access(&self, provider: &ProviderInfo, uri: &Uri, uid: u32, way: u32) -> bool {
        if uid == provider.application.uid || is_system(uid) {
            return true;
        }
        // Any one of the permissions will do, and none is needed only if none is named.
        let mut keys = path_permissions(provider, uri, way);
        keys.extend(whole_permission(provider, way));
        provider.exported && (keys.is_empty() || keys.iter().any(|&key| self.holds(uid, Some(key))))
    }

    /// Fails unless the caller may use at least some of a provider.
    pub(crate) fn check_provider_access(&self, caller: Caller, info: &ProviderInfo) -> Result<()> {
        let is_its = |uri: &Uri| {
            info.authorities
                .iter()
                .any(|authority| uri.authority() == Some(authority))
        };
        // With no permission for the whole, it is open. One for a path opens no more than that.
        let whole = [READ, WRITE].map(|way| whole_permission(info, way));
        let paths = info.path_permissions.iter();
        let paths = paths.flat_map(|rule| [&rule.read_permission, &rule.write_permission]);
        let mut keys = whole
            .into_iter()
            .chain(paths.flatten().map(|it| Some(&**it)));
        if caller.uid == info.application.uid
            || is_system(caller.uid)
            || (info.exported && keys.any(|permission| self.holds(caller.uid, permission)))
            || self
                .uri_grants
                .iter()
                .any(|grant| grant.uid == caller.uid && is_its(&grant.uri))
        {
            return Ok(());
        }
        let needed = info.read_permission.as_ref().or(info.permission.as_ref());
        let why = match needed.filter(|_| info.exported) {
            Some(permission) => format!("requires {permission}"),
            None => format!("not exported from uid {}", info.application.uid),
        };
        Err(caller.denial(format_args!("opening provider {}", info.name), why))
    }

    /// The grant that an intent carries to `to_uid`, if it asks for one and one is needed.
    pub(crate) fn check_intent_grant(
        &self,
        caller: Caller,
        intent: &Intent,
        to_uid: u32,
    ) -> Result<Option<UriGrant>> {
        match &intent.data {
            Some(uri) => self.check_grant(caller, uri, intent.flags, to_uid),
            None => Ok(None),
        }
    }

    fn check_grant(
        &self,
        caller: Caller,
        uri: &Uri,
        mode: u32,
        uid: u32,
    ) -> Result<Option<UriGrant>> {
        let mode = mode & (READ | WRITE | PREFIX);
        let mut ways = [READ, WRITE].into_iter().filter(|way| mode & way != 0);
        let provider = self.provider_of(uri, caller.user_id);
        let Some(provider) = provider
            .filter(|provider| !ways.all(|way| self.has_own_access(provider, uri, uid, way)))
        else {
            return Ok(None);
        };
        let (path, patterns) = (
            uri.path().unwrap_or_default(),
            &provider.uri_permission_patterns,
        );
        let is_grantable = if patterns.is_empty() {
            provider.grant_uri_permissions
        } else {
            patterns.iter().any(|pattern| pattern.matches(&path))
        };
        let action = format_args!("granting {uri}");
        if !is_grantable {
            return Err(caller.denial(action, "which its provider does not allow"));
        } else if !self.may_use(&provider, uri, caller.uid, mode) {
            return Err(caller.denial(action, "which may not use it itself"));
        }
        let made = self
            .uri_grants
            .iter()
            .filter(|grant| grant.from_uid == caller.uid);
        limits::check_room("URI grants", made.count(), MAX_URI_GRANTS)?;
        let mut packages = self.system.packages().packages_for_uid(uid);
        packages.push(provider.name.package.clone());
        Ok(Some(UriGrant {
            uid,
            uri: uri.clone(),
            mode,
            owner: Owner::Package,
            from_uid: caller.uid,
            packages,
        }))
    }

    pub(crate) fn add_grant(&mut self, grant: UriGrant, owner: Owner) {
        let grant = UriGrant { owner, ..grant };
        if !self.uri_grants.contains(&grant) {
            self.uri_grants.push(grant);
        }
    }

    /// Lets a package use a URI that the caller may use.
    pub fn grant_uri_permission(
        &mut self,
        caller: Caller,
        package: &str,
        uri: &Uri,
        mode: u32,
    ) -> Result<()> {
        caller.enforce_not_isolated("grantUriPermission")?;
        self.admit(caller.uid, "URI", uri)?;
        let app = self
            .system
            .packages()
            .application_info(package, caller.user_id);
        let app =
            app.ok_or_else(|| Error::IllegalArgument(format!("Unknown package: {package}")))?;
        if let Some(grant) = self.check_grant(caller, uri, mode, app.uid)? {
            self.add_grant(grant, Owner::Package);
        }
        Ok(())
    }

    /// Takes back the grants of a URI and of all below it.
    pub fn revoke_uri_permission(&mut self, caller: Caller, uri: &Uri, mode: u32) -> Result<()> {
        caller.enforce_not_isolated("revokeUriPermission")?;
        let provider = self.provider_of(uri, caller.user_id);
        if provider.is_none_or(|provider| provider.application.uid != caller.uid)
            && !is_system(caller.uid)
        {
            return Err(caller.denial(format_args!("revoking {uri}"), "is only for its provider"));
        }
        self.uri_grants.retain_mut(|grant| {
            if is_of_user(grant.uid, caller.user_id) && grant.uri.is_path_prefix_match(uri) {
                grant.mode &= !(mode & (READ | WRITE));
            }
            grant.mode & (READ | WRITE) != 0
        });
        Ok(())
    }

    pub(crate) fn remove_grants_of(&mut self, owner: Owner) {
        self.uri_grants.retain(|grant| grant.owner != owner);
    }

    /// Ends the grants to a package and those of its providers.
    pub(crate) fn remove_grants_of_package(&mut self, package: &str, user_id: i32) {
        self.uri_grants.retain(|grant| {
            !is_of_user(grant.uid, user_id) || !grant.packages.iter().any(|name| name == package)
        });
    }
}
