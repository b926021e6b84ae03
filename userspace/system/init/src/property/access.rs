//! Who may set which property. Android decides by SELinux labels; before 5.0 it had such a table.

use sys::users::{FIRST_APP, LOGD, ROOT, SHELL, SYSTEM};

/// What the users other than root and system may set, by the start of the name.
const GRANTS: &[(u32, &str)] = &[
    (SHELL, "debug."),
    (SHELL, "log."),
    (SHELL, "persist.debug."),
    (SHELL, "persist.log."),
    (SHELL, "service.adb."),
    (SHELL, "sys.powerctl"),
    (LOGD, "logd."),
];

/// What a vendor's daemon may set, whichever fixed user it runs as.
const OF_VENDOR: [&str; 3] = ["vendor.", "persist.vendor.", "ro.vendor."];

pub fn may_set(uid: u32, name: &str) -> bool {
    match uid {
        ROOT => true,
        // These say what was on the kernel's command line, and what init has done.
        SYSTEM => !name.starts_with("ro.boot") && !name.starts_with("init."),
        _ if OF_VENDOR.iter().any(|start| name.starts_with(start)) => {
            uid < FIRST_APP && uid != SHELL
        }
        _ => GRANTS
            .iter()
            .any(|&(user, start)| user == uid && name.starts_with(start)),
    }
}

#[test]
fn an_app_sets_nothing_and_the_shell_little() {
    let setters = |name| [ROOT, SYSTEM, SHELL, 10_000].map(|uid| may_set(uid, name));
    assert_eq!(setters("debug.a"), [true, true, true, false]);
    assert_eq!(setters("vendor.a"), [true, true, false, false]);
    assert!(may_set(sys::users::CAMERASERVER, "vendor.a"));
    assert_eq!(setters("ctl.stop"), [true, true, false, false]);
    assert_eq!(setters("init.svc.zygote"), [true, false, false, false]);
}
