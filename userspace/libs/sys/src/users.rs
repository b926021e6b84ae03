//! Android's fixed users and groups, which share one list of names and numbers.
//! Android: `android_filesystem_config.h` and bionic's `grp_pwd.cpp`.

use alloc::{format, string::String, string::ToString};
use core::ops::RangeInclusive;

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
    FOO_BAR = 6666, ROOT = 0, DAEMON = 1, BIN = 2, SYSTEM = 1000, RADIO = 1001, BLUETOOTH = 1002,
    GRAPHICS = 1003, INPUT = 1004, AUDIO = 1005, CAMERA = 1006, LOG = 1007, COMPASS = 1008,
    MOUNT = 1009, WIFI = 1010, ADB = 1011, INSTALL = 1012, MEDIA = 1013, DHCP = 1014,
    SDCARD_RW = 1015, VPN = 1016, KEYSTORE = 1017, USB = 1018, DRM = 1019, MDNSR = 1020, GPS = 1021,
    MEDIA_RW = 1023, MTP = 1024, DRMRPC = 1026, NFC = 1027, SDCARD_R = 1028, CLAT = 1029,
    LOOP_RADIO = 1030, MEDIA_DRM = 1031, PACKAGE_INFO = 1032, SDCARD_PICS = 1033, SDCARD_AV = 1034,
    SDCARD_ALL = 1035, LOGD = 1036, SHARED_RELRO = 1037, DBUS = 1038, TLSDATE = 1039,
    MEDIA_EX = 1040, AUDIOSERVER = 1041, METRICS_COLL = 1042, METRICSD = 1043, WEBSERV = 1044,
    DEBUGGERD = 1045, MEDIA_CODEC = 1046, CAMERASERVER = 1047, FIREWALL = 1048, TRUNKS = 1049,
    NVRAM = 1050, DNS = 1051, DNS_TETHER = 1052, WEBVIEW_ZYGOTE = 1053, VEHICLE_NETWORK = 1054,
    MEDIA_AUDIO = 1055, MEDIA_VIDEO = 1056, MEDIA_IMAGE = 1057, TOMBSTONED = 1058, MEDIA_OBB = 1059,
    ESE = 1060, OTA_UPDATE = 1061, AUTOMOTIVE_EVS = 1062, LOWPAN = 1063, HSM = 1064,
    RESERVED_DISK = 1065, STATSD = 1066, INCIDENTD = 1067, SECURE_ELEMENT = 1068, SHELL = 2000,
    CACHE = 2001, DIAG = 2002, NET_BT_ADMIN = 3001, NET_BT = 3002, INET = 3003, NET_RAW = 3004,
    NET_ADMIN = 3005, NET_BW_STATS = 3006, NET_BW_ACCT = 3007, READPROC = 3009, WAKELOCK = 3010,
    UHID = 3011, EVERYBODY = 9997, MISC = 9998, NOBODY = 9999,
}

/// The first app's uid.
pub const FIRST_APP: u32 = 10_000;
/// The highest uid that an app can have.
pub const LAST_APP: u32 = 19_999;

/// Each person who uses the device has this many ids.
const PER_USER: u32 = 100_000;
/// The ids that a vendor may use, as `oem_2901`.
const OEM: [RangeInclusive<u32>; 2] = [2900..=2999, 5000..=5999];
/// The groups that an app has in common for all users, as `all_a57`.
const SHARED: RangeInclusive<u32> = 50_000..=59_999;
/// A user's numbered ids, and what stands before and after the number: `u0_a57_cache`.
const NUMBERED: [(RangeInclusive<u32>, &str, &str); 5] = [
    (FIRST_APP..=LAST_APP, "a", ""),
    (20_000..=29_999, "a", "_cache"),
    (30_000..=39_999, "a", "_ext"),
    (40_000..=49_999, "a", "_ext_cache"),
    (99_000..=99_999, "i", ""),
];

fn spell(&(id, constant): &(u32, &str)) -> String {
    match id {
        // These three were in use before the names were derived from the constants.
        MEDIA_DRM | MEDIA_EX | MEDIA_CODEC => constant.replace('_', "").to_ascii_lowercase(),
        _ => constant.to_ascii_lowercase(),
    }
}

/// The name of a user or a group: `system`, `u0_a57`, `u10_system`, `u0_i3`, or else the number.
pub fn name(id: u32) -> String {
    let (user, own) = (id / PER_USER, id % PER_USER);
    let numbered = NUMBERED.iter().find(|(range, ..)| range.contains(&own));
    match (NAMED.iter().find(|entry| entry.0 == own), numbered) {
        (Some(entry), _) if user == 0 => spell(entry),
        (Some(entry), _) => format!("u{user}_{}", spell(entry)),
        (_, Some((range, kind, end))) => format!("u{user}_{kind}{}{end}", own - range.start()),
        _ if OEM.iter().any(|range| range.contains(&id)) => format!("oem_{id}"),
        _ if SHARED.contains(&id) => format!("all_a{}", id - SHARED.start()),
        _ => id.to_string(),
    }
}

/// The reverse of [`name`].
pub fn id(name: &str) -> Option<u32> {
    let oem = || {
        let id = name.strip_prefix("oem_")?.parse().ok();
        id.filter(|id| OEM.iter().any(|range| range.contains(id)))
    };
    let of_user = || {
        let (user, own) = name.strip_prefix('u')?.split_once('_')?;
        let own = fixed_id(own).or_else(|| NUMBERED.iter().find_map(|it| numbered_id(own, it)))?;
        user.parse::<u32>()
            .ok()?
            .checked_mul(PER_USER)?
            .checked_add(own)
    };
    let shared = || numbered_id(name, &(SHARED, "all_a", ""));
    let named = fixed_id(name).or_else(oem).or_else(of_user).or_else(shared);
    // To the kernel, the highest id means "leave it as it is".
    named.or(name.parse().ok()).filter(|&id| id != u32::MAX)
}

fn fixed_id(name: &str) -> Option<u32> {
    Some(NAMED.iter().find(|entry| spell(entry) == name)?.0)
}

fn numbered_id(name: &str, (range, kind, end): &(RangeInclusive<u32>, &str, &str)) -> Option<u32> {
    let number = name.strip_prefix(kind)?.strip_suffix(end)?.parse().ok()?;
    let id = range.start().checked_add(number);
    id.filter(|id| range.contains(id))
}

#[test]
fn names_and_ids_convert_both_ways() {
    for (number, text) in [
        (0, "root"),
        (1047, "cameraserver"),
        (1046, "mediacodec"),
        (1023, "media_rw"),
        (2901, "oem_2901"),
        (3009, "readproc"),
        (10_057, "u0_a57"),
        (20_057, "u0_a57_cache"),
        (50_057, "all_a57"),
        (99_003, "u0_i3"),
        (1_001_000, "u10_system"),
        (1_010_057, "u10_a57"),
        (42, "42"),
    ] {
        assert_eq!((name(number).as_str(), id(text)), (text, Some(number)));
    }
    let unknown = ["", "Root", "u0_a10000", "oem_7", "u99999_a1", "4294967295"];
    assert_eq!(unknown.map(id), [None; 6]);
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
