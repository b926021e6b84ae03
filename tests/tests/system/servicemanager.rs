//! servicemanager, the binder library, and the tools `service`, `dumpsys` and `cmd`.

use harness::Boot;

#[test]
fn a_service_is_added_called_watched_and_removed_at_its_death() {
    let boot = Boot::new().remove("/system/bin/app_process64");
    let mut system = boot.with("system_probe").launch();
    system.eventually("getprop servicemanager.ready", |ready| ready == "true\n");
    assert_eq!(
        system.fails("service check probe"),
        "Service probe: not found\n"
    );
    assert!(
        system
            .fails("su 10099 system_probe serve probe")
            .contains("App UIDs cannot add")
    );
    assert!(
        system
            .fails("system_probe serve 'a b'")
            .contains("Invalid service name")
    );

    system.ok("su 10099 system_probe watch probe &");
    system.wait_for("watching probe");
    let pid = system.ok("su system system_probe serve probe & echo $!");
    system.wait_for("probe has appeared");
    assert!(
        system
            .ok("service list")
            .contains("\tprobe: [org.morula.test.IProbe]\n")
    );
    let calls = r#"(Ok(()), Ok("org.morula.test.IProbe"))
(Ok("é😀"), Ok([10099, 1000, 10099]))
(Err(IllegalArgument("zero")), Err(ServiceSpecific(42, "as asked")))
Some(UnknownTransaction)
true
"#;
    assert_eq!(system.ok("su 10099 system_probe call probe"), calls);
    let reply = "Result: Parcel(00000000 00000002 00690068 00000000 '........h.i.....')\n";
    assert_eq!(system.ok("service call probe 1 s16 hi"), reply);
    assert_eq!(
        system.ok("dumpsys probe a 'b c'"),
        "dumped [\"a\", \"b c\"]\n"
    );
    let command = system.run("echo typed | cmd probe x");
    assert_eq!(
        (&*command.stdout, &*command.stderr, command.status),
        ("typed\n", "[\"x\"]\n", 7)
    );
    assert!(
        system
            .fails("su shell system_probe serve probe")
            .contains("belongs to uid 1000")
    );

    system.ok(&format!("kill {pid}"));
    system.wait_for("the service has died");
    system.eventually("service check probe", |said| said.contains("not found"));
    assert!(
        system
            .fails("dumpsys probe")
            .contains("Can't find service: probe")
    );
    system.ok("system_probe serve probe &");
    system.wait_for("probe has appeared");
}
