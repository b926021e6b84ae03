//! APKs whose code is DEX: the install, the unpacked copy, and the VM's use of it.

use harness::apps::manifest;
use harness::{Boot, System, java};
use packer::Sources;
use packer::zip::{self, Storage};

const APP: &str = "org.example.java";
const GREETING: &str = "Hello from classes2.dex";
const FOLDER: &str = "/data/app/org.example.java-1";
const VDEX: &str = "/data/app/org.example.java-1/oat/arm64/base.vdex";

fn apk(package: &str, storage: Storage, code: &[Vec<u8>]) -> Vec<u8> {
    let body =
        r#"<application><activity android:name=".Main" android:exported="true"/></application>"#;
    let plain = Sources::from_text(manifest(package, "", body)).pack(None);
    let plain = plain.unwrap().bytes;
    let compiled = apk::Apk::open(&plain[..]).unwrap().read(apk::MANIFEST);
    let compiled = compiled.unwrap();
    let later = (2..=code.len()).map(|number| format!("classes{number}.dex"));
    let names = Vec::from_iter([apk::CLASSES.into()].into_iter().chain(later));
    let code = names.iter().zip(code);
    let code = code.map(|(name, bytes)| (&**name, &**bytes, storage));
    zip::archive(code.chain([(apk::MANIFEST, &*compiled, storage)])).unwrap()
}

fn greeter() -> [Vec<u8>; 2] {
    [java::dex(&["Greeter"]), java::dex(&["Words"])]
}

/// Makes the list of files claim this size for `classes.dex`, which is the first in it.
fn claiming(size: u32, mut apk: Vec<u8>) -> Vec<u8> {
    let list = u32::from_le_bytes(apk[apk.len() - 6..][..4].try_into().unwrap());
    apk[list as usize + 24..][..4].copy_from_slice(&size.to_le_bytes());
    apk
}

#[track_caller]
fn assert_has(text: &str, piece: &str) {
    assert!(text.contains(piece), "no {piece:?} in:\n{text}");
}

#[track_caller]
fn assert_status(system: &mut System, package: &str, status: &str) {
    let dump = system.ok(&format!("dumpsys package {package}"));
    assert_has(dump.split_once("Dexopt state:").unwrap().1, status);
}

fn greet(system: &mut System, package: &str) -> String {
    let path = format!("$(pm path {package} | cut -d: -f2)");
    system.ok(&format!("dalvikvm -cp {path} org.example.Greeter"))
}

/// A process's mapping of the vdex: its first line in `smaps`, and its `Rss` and `Pss` in kB.
fn mapping(system: &mut System, pid: &str) -> (String, [u32; 2]) {
    let smaps = system.ok(&format!("cat /proc/{pid}/smaps"));
    let area = Vec::from_iter(smaps.lines().skip_while(|line| !line.ends_with(VDEX)));
    let size = |name| {
        let line = area.iter().find_map(|line| line.strip_prefix(name));
        let line = line.unwrap_or_else(|| panic!("no {VDEX} in:\n{smaps}"));
        line.trim_end_matches("kB").trim().parse().unwrap()
    };
    let sizes = ["Rss:", "Pss:"].map(size);
    (area[0].into(), sizes)
}

#[test]
fn an_installed_apk_runs_from_one_unpacked_copy_that_all_share() {
    if !java::is_in_image() {
        return;
    }
    let stored = apk("org.example.stored", Storage::Aligned(4), &greeter());
    let mut system = Boot::new()
        .file("/app.apk", apk(APP, Storage::Deflated, &greeter()))
        .file("/stored.apk", stored)
        .start();
    system.ok("pm install /app.apk");
    system.wait_for(&format!("pkg={APP} isa=arm64 targetFilter=extract"));
    assert_status(&mut system, APP, "[status=extract] [reason=install]");

    // One of the two has an app's uid.
    let programs = [
        format!("su 10099 dalvikvm -cp {FOLDER}/base.apk"),
        format!("CLASSPATH=$(pm path {APP} | cut -d: -f2) app_process /system/bin"),
    ];
    let pids = programs.map(|program| {
        let start = format!("{program} org.example.Greeter stay >/data/said 2>&1 & echo $!");
        let pid = system.ok(&format!("echo >/data/said; {start}"));
        system.eventually("cat /data/said", |said| said.contains(GREETING));
        pid.trim().to_string()
    });
    for pid in pids {
        let (area, [resident, own_share]) = mapping(&mut system, &pid);
        assert_has(&area, " r--p ");
        assert!(resident > 0 && own_share == resident / 2, "{own_share}");
    }

    system.ok(&format!("am start -n {APP}/.Main"));
    system.wait_for("it is a Java app, and Morula has no android.* classes yet");
    system.ok(&format!("pm uninstall {APP}"));
    assert_eq!(system.ok("ls /data/app").trim(), "");

    // What is stored needs no copy.
    system.ok("pm install /stored.apk");
    assert_status(&mut system, "org.example.stored", "[status=run-from-apk]");
    let files = system.ok("ls /data/app/org.example.stored-1");
    assert_eq!(files.trim(), "base.apk");
    assert_has(&greet(&mut system, "org.example.stored"), GREETING);
}

#[test]
fn a_copy_that_is_missing_short_or_stale_is_passed_over_and_made_again_at_boot() {
    if !java::is_in_image() {
        return;
    }
    const CACHE: &str = "/data/dalvik-cache/arm64";
    let of_system = format!("{CACHE}/system@app@Built@Built.apk@classes.vdex");
    let of_flat = format!("{CACHE}/data@app@flat.apk@classes.vdex");
    // As long as the other, so that only its CRC tells them apart.
    let mut other = greeter();
    let at = other[1].windows(5).position(|word| word == b"Hello");
    other[1][at.unwrap()] = b'J';
    let deflated = |package, code: &[Vec<u8>]| apk(package, Storage::Deflated, code);
    let built_in = deflated("org.example.built", &greeter());
    let mut system = Boot::new()
        .file("/system/app/Built/Built.apk", built_in)
        .file("/data/app/flat.apk", deflated("org.example.flat", &other))
        .file("/app.apk", deflated(APP, &greeter()))
        .start();
    let packages = [APP, "org.example.built", "org.example.flat"];
    assert_status(&mut system, packages[1], "[status=extract] [reason=boot]");
    // Only the copy could say this, as its Adler-32 is wrong.
    assert_has(&greet(&mut system, packages[2]), "Jello");

    system.ok("pm install /app.apk");
    system.ok(&format!("head -c 300 {VDEX} >/short; cp /short {VDEX}"));
    system.ok(&format!("mv {of_flat} {of_system}"));
    for package in packages {
        assert_status(&mut system, package, "[status=run-from-apk-fallback]");
    }
    for package in &packages[..2] {
        assert_has(&greet(&mut system, package), GREETING);
    }

    // What a power cut would leave, and a copy whose APK has gone.
    system.ok(&format!("touch {VDEX}.new {CACHE}/gone.apk@classes.vdex"));
    system.type_line("stop; start");
    system.wait_for("Scanned ");
    system.eventually("pm path android", |path| path.starts_with("package:"));
    for package in packages {
        assert_status(&mut system, package, "[status=extract] [reason=boot]");
    }
    assert_has(&greet(&mut system, packages[1]), GREETING);
    let files = system.ok(&format!("ls {FOLDER}/oat/arm64"));
    assert_eq!(files.trim(), "base.vdex");
    system.ok("pm uninstall org.example.flat");
    assert_eq!(system.ok(&format!("echo {CACHE}/*")).trim(), of_system);
}

#[test]
fn code_that_is_damaged_too_large_or_has_no_vm_is_refused_and_leaves_nothing() {
    if !java::is_in_image() {
        return;
    }
    let zeros = apk(APP, Storage::Deflated, &[vec![0; 1 << 20]]);
    let mut damaged = apk(APP, Storage::Aligned(4), &greeter());
    damaged[200] ^= 1;
    let many = apk(APP, Storage::Deflated, &vec![vec![0]; 101]);
    let cases = [
        (damaged, "INVALID_APK: classes.dex is damaged"),
        (claiming(1000, zeros.clone()), "classes.dex is damaged"),
        (claiming(1 << 30, zeros.clone()), "the limit is 134217728"),
        (many, "it has 101 DEX files, and the limit is 100"),
        (
            claiming(60 << 20, zeros.clone()),
            "INSUFFICIENT_STORAGE: its DEX code takes 629",
        ),
    ];
    // With no disk, /data has a share of the memory.
    let mut boot = Boot::new().memory("96M").no_disk().file("/ok.apk", zeros);
    for (number, (apk, _)) in cases.iter().enumerate() {
        boot = boot.file(&format!("/{number}.apk"), apk.clone());
    }
    let mut system = boot.start();
    for (number, (_, cause)) in cases.iter().enumerate() {
        assert_has(&system.fails(&format!("pm install /{number}.apk")), cause);
        assert_eq!(system.ok("ls /data/app").trim(), "");
    }

    // Nothing parses the code before it runs.
    system.ok("pm install /ok.apk");
    let refusal = system.fails(&format!("dalvikvm -cp {FOLDER}/base.apk Main"));
    assert_has(&refusal, "classes.dex: it is no DEX file");

    system.ok(&format!("rm {}", java::CORE_LIBRARY));
    let cause = "INSTALL_FAILED_DEXOPT: its code is DEX, and this system was built without Java";
    assert_has(&system.fails("pm install /ok.apk"), cause);
}
