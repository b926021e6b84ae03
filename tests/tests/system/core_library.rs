//! Our own part of `java.*` behaves as the host's JVM does.

use std::path::Path;

use harness::judge::Programs;
use harness::{Boot, java};

#[test]
fn our_classes_print_what_the_hosts_jvm_prints() {
    if java::is_in_image() {
        let programs = Programs::prepare("core", Path::new(""));
        programs.assert_same(&mut programs.start(Boot::new()));
    }
}
