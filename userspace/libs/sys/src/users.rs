//! Android's fixed users and groups, which share one list of names and numbers.
//! Android: `android_filesystem_config.h` and bionic's `grp_pwd.cpp`.

use alloc::{format, string::String, string::ToString};

macro_rules! users {
    ($($name:ident = $id:literal,)*) => {
        $(
            #[doc = concat!("`AID_", stringify!($name), "`.")]
            pub const $name: u32 = $id;
        )*

        const NAMED: &[(u32, &str)] = &[$(($id, stringify!($name))),*];
    };
}

users! {
    ROOT = 0, SYSTEM = 1000, RADIO = 1001, BLUETOOTH = 1002, GRAPHICS = 1003, INPUT = 1004,
    AUDIO = 1005, CAMERA = 1006, LOG = 1007, COMPASS = 1008, MOUNT = 1009, WIFI = 1010,
    ADB = 1011, INSTALL = 1012, MEDIA = 1013, DHCP = 1014, SDCARD_RW = 1015, VPN = 1016,
    KEYSTORE = 1017, USB = 1018, DRM = 1019, MEDIA_RW = 1023, DRMRPC = 1026, NFC = 1027,
    SDCARD_R = 1028, PACKAGE_INFO = 1032, LOGD = 1036, RESERVED_DISK = 1065,
    SHELL = 2000, CACHE = 2001, DIAG = 2002, NET_BT_ADMIN = 3001, NET_BT = 3002, INET = 3003,
    NET_RAW = 3004, NET_ADMIN = 3005, READPROC = 3009, WAKELOCK = 3010, UHID = 3011,
    EVERYBODY = 9997, MISC = 9998, NOBODY = 9999,
}

/// The first app's uid.
pub const FIRST_APP: u32 = 10_000;
/// The highest uid that an app can have.
pub const LAST_APP: u32 = 19_999;

/// The name of a user or a group: `system`, `u0_a57`, or else the number.
pub fn name(id: u32) -> String {
    match NAMED.iter().find(|entry| entry.0 == id) {
        Some((_, name)) => name.to_ascii_lowercase(),
        None if (FIRST_APP..=LAST_APP).contains(&id) => format!("u0_a{}", id - FIRST_APP),
        None => id.to_string(),
    }
}

/// The reverse of [`name`].
pub fn id(name: &str) -> Option<u32> {
    if let Some(app) = name.strip_prefix("u0_a") {
        return app
            .parse::<u32>()
            .ok()?
            .checked_add(FIRST_APP)
            .filter(|&id| id <= LAST_APP);
    }
    let named = NAMED
        .iter()
        .find(|entry| entry.1.to_ascii_lowercase() == name);
    // To the kernel, the highest id means "leave it as it is".
    named
        .map(|entry| entry.0)
        .or_else(|| name.parse().ok().filter(|&id| id != u32::MAX))
}

#[test]
fn names_and_ids_convert_both_ways() {
    for (number, text) in [
        (0, "root"),
        (3009, "readproc"),
        (10_057, "u0_a57"),
        (42, "42"),
    ] {
        assert_eq!((name(number).as_str(), id(text)), (text, Some(number)));
    }
    assert_eq!(["", "Root", "u0_a10000", "4294967295"].map(id), [None; 4]);
}

/// Which client a full server drops, given their uids from oldest to newest: the oldest of the
/// uid that has most. So one uid cannot crowd out another.
pub fn oldest_of_greediest(uids: &[u32]) -> usize {
    let share = |&index: &usize| uids.iter().filter(|&&uid| uid == uids[index]).count();
    (0..uids.len()).rev().max_by_key(share).unwrap_or(0)
}

#[test]
fn the_greediest_uid_loses_its_oldest_client() {
    assert_eq!(oldest_of_greediest(&[0, 7, 1000, 7, 7, 0]), 1);
}
