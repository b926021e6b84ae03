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

#[test]
fn it_follows_android_where_that_is_no_jvm() {
    if !java::is_in_image() {
        return;
    }
    let dex = java::dex(&["Platform"]);
    let services = b"# A comment, and a line as Windows ends it.\r\norg.example.Platform\r\n";
    let jar = dexer::Dexed {
        files: vec![dex.clone()],
        resources: [(
            "META-INF/services/java.lang.Runnable".into(),
            services.into(),
        )]
        .into(),
        warnings: Vec::new(),
    };
    let boot = Boot::new().file("/p.dex", dex);
    let mut system = boot.file("/a b.jar", jar.jar().unwrap()).start();
    assert_eq!(
        system.ok("dalvikvm -cp '/a b.jar' org.example.Platform /p.dex"),
        "Dalvik UTF-8
java.lang.BootClassLoader
dalvik.system.PathClassLoader[DexPathList[[zip file \"/a b.jar\"]]]
[FinalizerDaemon, ReferenceQueueDaemon, Signal Catcher, main]
java.lang.reflect.Method.invoke(Native Method)
jar:file:/a%20b.jar!/META-INF/services/java.lang.Runnable
PathClassLoader true
InMemoryDexClassLoader true
"
    );
}

#[test]
fn it_stays_under_4_mib() {
    if java::is_in_image() {
        let rootfs = harness::images().read_rootfs().unwrap();
        assert!(rootfs.get(java::CORE_LIBRARY).unwrap().data.len() < 4 << 20);
    }
}
