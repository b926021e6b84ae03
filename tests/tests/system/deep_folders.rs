//! Folders may nest deeper than a path can say, and their names need not be UTF-8.

use harness::Boot;
use harness::apps::{behind_lab, manifest};

/// Makes `d`, 2,100 deep, with a file at the bottom and one after each 700 levels.
const NEST: &str = "(levels=$(yes d | head -n 700 | tr '\\n' /); for i in 1 2 3; do
    mkdir -p $levels && cd $levels && echo word > file || exit; done; ln -s file link)";

#[test]
fn the_tools_reach_the_bottom_of_a_deep_tree() {
    let mut system = Boot::new().remove("/system/bin/app_process64").launch();
    let mut run = |script: &str| system.ok(&format!("cd /data/local/tmp; set -e; {script}"));
    run(NEST);
    assert_eq!(
        run("find d | wc -l; find d -type l | wc -c"),
        "2104\n4205\n"
    );
    assert_eq!(
        run("ls -R d | tail -n 2; grep -r word d | wc -l"),
        "file\nlink\n3\n"
    );
    run("chmod -R 750 d; chown -R shell d; cp -a d e; mv e /dev/e");
    // Three files of 4 KiB, and on the disk as much for each folder.
    assert_eq!(run("du d /dev/e | cut -f 1"), "8412\n12\n");
    assert_eq!(run("ls -lR /dev/e | grep -c 'rwxr-x--- . shell'"), "2102\n");
    assert_eq!(
        run("ls -lR /dev/e | grep -o 'link -> .*'"),
        "link -> file\n"
    );
    assert_eq!(run("rm -rf d /dev/e; ls; test ! -e /dev/e"), "");
}

#[test]
fn an_apps_deep_tree_goes_with_its_cache_its_data_and_itself() {
    let apk = behind_lab(manifest("org.example.deep", "", "<application/>"));
    let data = "/data/data/org.example.deep";
    let mut system = Boot::new().file("/deep.apk", apk).start();
    system.ok("pm install /deep.apk");
    let find_all = format!("find {data} 2> /dev/null | wc -l");
    let (give, leave) = (format!("chown -R $(stat -c %u {data}) d"), "true");
    // What root has put there is removed in another way than what the app has.
    for (owner, command, left) in [
        (&*give, "pm trim-caches 100G", "2\n"),
        (&*give, "pm clear org.example.deep", "2\n"),
        (leave, "pm uninstall org.example.deep", "0\n"),
    ] {
        system.ok(&format!("cd {data}/cache && {NEST} && {owner}"));
        assert_eq!(system.ok(&find_all), "2106\n");
        system.ok(command);
        assert_eq!(system.ok(&find_all), left, "after {command}");
    }
}

#[test]
fn a_name_that_is_not_utf_8_is_copied_and_removed() {
    let apk = harness::built("sums_probe").entry.data;
    let mut system = Boot::new().file("/system/app/sums.apk", apk).start();
    system.ok("am broadcast -n org.morula.sums/.Ask -a odd-name");
    let names = "ls /data/data/org.morula.sums";
    assert_eq!(system.ok(names), "cache\ncaf\u{fffd}\n");
    system.ok("cp -r /data/data/org.morula.sums /data/copy && rm -r /data/copy");
    system.ok("pm clear org.morula.sums");
    assert_eq!(system.ok(names), "cache\n");
}
