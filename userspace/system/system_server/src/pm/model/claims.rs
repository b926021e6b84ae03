//! The names and numbers that packages hold, indexed so that a check need not visit every package.

use super::{Installed, Settings};
use alloc::collections::{BTreeMap, BTreeSet};
use alloc::string::String;
use apk::Declared;
use content::user_handle::{FIRST_APPLICATION_UID, LAST_APPLICATION_UID};

/// Something that a manifest lays claim to.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub enum Claim {
    Authority(String),
    Permission(String),
}

impl Installed {
    pub(super) fn claims(&self) -> impl Iterator<Item = Claim> {
        let authorities =
            self.manifest
                .components
                .iter()
                .flat_map(|component| match &component.declared {
                    Declared::Provider(provider) => &provider.authorities[..],
                    _ => &[],
                });
        let permissions = self.manifest.info.permissions.iter();
        let permissions = permissions.map(|permission| Claim::Permission(permission.name.clone()));
        authorities
            .cloned()
            .map(Claim::Authority)
            .chain(permissions)
    }
}

/// The installed packages that make each claim.
#[derive(Clone, Default)]
pub struct Claims(BTreeMap<Claim, BTreeSet<String>>);

impl Claims {
    pub fn owners(&self, claim: &Claim) -> impl Iterator<Item = &String> + use<'_> {
        self.0.get(claim).into_iter().flatten()
    }

    pub fn add(&mut self, package: &Installed) {
        for claim in package.claims() {
            self.0
                .entry(claim)
                .or_default()
                .insert(package.name().into());
        }
    }

    pub fn remove(&mut self, package: &Installed) {
        for claim in package.claims() {
            let owners = self.0.entry(claim.clone()).or_default();
            owners.remove(package.name());
            if owners.is_empty() {
                self.0.remove(&claim);
            }
        }
    }
}

/// The app ids that are taken.
#[derive(Clone, Default)]
pub struct AppIds {
    taken: BTreeSet<u32>,
    /// So many of the lowest ids are all taken.
    filled: u32,
}

impl AppIds {
    pub fn of(settings: &Settings) -> Self {
        let mut ids = Self::default();
        for setting in settings.packages.values() {
            ids.take(setting.app_id);
        }
        ids
    }

    pub fn take(&mut self, id: u32) {
        self.taken.insert(id);
        while self.taken.contains(&(FIRST_APPLICATION_UID + self.filled)) {
            self.filled += 1;
        }
    }

    pub fn lowest_free(&self) -> Option<u32> {
        Some(FIRST_APPLICATION_UID + self.filled).filter(|&id| id <= LAST_APPLICATION_UID)
    }
}
