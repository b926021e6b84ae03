//! The parser of the init language, on files that stand in a table.

use init::rc::{Contents, Parser, Script, World, read_boot_scripts};
use std::path::Path;

struct Files<'a>(&'a [(&'a str, &'a [u8])]);

impl World for Files<'_> {
    fn read(&self, path: &str) -> sys::Result<Contents> {
        if let Some(file) = self.0.iter().find(|file| file.0 == path) {
            return Ok(Contents::File(file.1.into()));
        }
        let below = self
            .0
            .iter()
            .filter_map(|(file, _)| file.strip_prefix(path)?.strip_prefix('/'));
        let names = Vec::from_iter(below.filter(|name| !name.contains('/')).map(String::from));
        (!names.is_empty())
            .then_some(Contents::Folder(names))
            .ok_or(sys::Errno::ENOENT)
    }

    fn property(&self, name: &str) -> Option<String> {
        (name == "ro.hardware").then(|| "virt".into())
    }
}

fn parse_files(files: &[(&str, &[u8])]) -> Script {
    let world = Files(files);
    let mut parser = Parser::new(&world);
    parser.import("/init.rc");
    parser.finish()
}

fn parse(text: impl AsRef<[u8]>) -> Script {
    parse_files(&[("/init.rc", text.as_ref())])
}

fn problems(script: &Script) -> Vec<String> {
    script.problems.iter().map(ToString::to_string).collect()
}

#[test]
fn a_file_means_the_same_however_it_was_saved() {
    let clean = "on boot\n    write /a \\\n      \"é\nf\"\nservice s /bin/s\n    user shell\n";
    let utf16 = Vec::from_iter(
        format!("\u{feff}{clean}")
            .encode_utf16()
            .flat_map(u16::to_le_bytes),
    );
    let expected = parse(clean);
    assert_eq!(
        expected.actions[0].commands[0].words,
        ["write", "/a", "é\nf"]
    );
    assert_eq!(parse(utf16), expected);
    for saved in [
        clean.replace('\n', "\r\n"),
        clean.replace('\n', "\r"),
        clean.replace("    ", "\t"),
        clean.replace("\\\n", "\\  \n"),
        format!("\u{feff}{}", clean.trim_end()),
    ] {
        assert_eq!(parse(&saved), expected, "{saved:?}");
    }
}

#[test]
fn imports_follow_their_file_depth_first_and_once() {
    let script = parse_files(&[
        (
            "/init.rc",
            b"import /${ro.hardware}.rc\nimport /d\nimport /gone\non a\n start x",
        ),
        ("/virt.rc", b"import /deep.rc\non b\n start x"),
        ("/deep.rc", b"import /init.rc\non c\n start x"),
        ("/d/1.rc", b"on d\n start x"),
        ("/d/2.rc", b"on e\n start x"),
    ]);
    assert_eq!(
        String::from_iter(script.actions.iter().map(|action| action.trigger())),
        "abcde"
    );
    let absent = "/init.rc: 3: Could not import file '/gone': No such file or directory";
    assert_eq!(problems(&script), [absent]);
}

#[test]
fn a_wrong_line_is_named_and_the_rest_is_kept() {
    let script = parse(
        "start early
        on a && b
            start skipped
        on boot
            write /only-one
            start kept
        service s /bin/first
            priority 20
            socket s tube 0660
            oneshot
        service s /bin/second
        service typo /bin/t
            user sheel
        service o /bin/old
        service o /bin/new
            override",
    );
    let expected = [
        "/init.rc: 1: 'start' is outside any section",
        "/init.rc: 2: multiple event triggers are not allowed",
        "/init.rc: 5: write requires 2 arguments",
        "/init.rc: 8: '20' is not from -20 to 19",
        "/init.rc: 9: socket type must be 'dgram', 'stream' or 'seqpacket'",
        "/init.rc: 11: ignored duplicate definition of service 's'",
        "/init.rc: 13: unknown user or group 'sheel'; service 'typo' is ignored",
    ];
    assert_eq!(problems(&script), expected);
    assert_eq!(script.actions[0].commands[0].words, ["start", "kept"]);
    let services = Vec::from_iter(
        script
            .services
            .iter()
            .map(|service| (&*service.arguments[0], service.oneshot)),
    );
    assert_eq!(services, [("/bin/first", true), ("/bin/new", false)]);
}

// Built again in a copy of the checkout: see `.cargo/config.toml`.
const _: Option<&str> = option_env!("MORULA_CHECKOUT");

fn checkout() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
        .ancestors()
        .nth(3)
        .unwrap()
}

/// The checkout's rootfs, with some files laid over it.
struct Rootfs<'a>(Files<'a>);

impl World for Rootfs<'_> {
    fn read(&self, path: &str) -> sys::Result<Contents> {
        let own = checkout().join(format!("userspace/rootfs{path}"));
        if let Ok(entries) = own.read_dir() {
            let files = entries.flatten().filter(|entry| entry.path().is_file());
            let names = files.map(|entry| entry.file_name().into_string().unwrap());
            return Ok(Contents::Folder(names.collect()));
        }
        let laid_over = |_| self.0.read(path.trim_end_matches('/'));
        std::fs::read(own).map(Contents::File).or_else(laid_over)
    }

    fn property(&self, name: &str) -> Option<String> {
        self.0.property(name)
    }
}

#[test]
fn our_own_files_give_not_even_a_warning() {
    let script = read_boot_scripts(&Rootfs(Files(&[])));
    assert_eq!(problems(&script), [""; 0]);
    assert!(script.services.iter().any(|service| service.name == "logd"));
}

#[test]
fn each_partitions_files_are_read_in_androids_order() {
    let paths = [
        "/init.virt.rc",
        "/vendor/etc/init/hw/init.virt.rc",
        "/product/etc/init/mine.rc",
        "/odm/etc/init/mine.rc",
        "/vendor/etc/init/mine.rc",
    ];
    let files = paths.map(|path| (path, &b"on firmware_mounts_complete\n start x"[..]));
    let script = read_boot_scripts(&Rootfs(Files(&files)));
    assert_eq!(problems(&script), [""; 0]);
    let ours = script
        .actions
        .iter()
        .filter(|action| action.trigger().starts_with("firmware"));
    assert_eq!(
        Vec::from_iter(ours.map(|action| &*action.origin.file)),
        paths
    );
}

#[test]
fn what_would_never_run_gets_a_warning() {
    let text = b"on post-boot\n start named
        service lost /bin/a
        service named /bin/a
        service waits /bin/a\n disabled
        service camera /bin/a\n class hal\n user cameraserver\n group mediadrm oem_2901
        service early /bin/a\n class early_hal";
    let script = read_boot_scripts(&Rootfs(Files(&[
        ("/odm/etc/init/a.rc", text),
        ("/vendor/etc/init/hw/init.qcom.rc", b""),
        ("/vendor/ueventd.rc", b""),
    ])));
    let expected = [
        "/vendor/ueventd.rc: This file is not read: Morula has no ueventd",
        "/vendor/etc/init/hw/init.qcom.rc: This file is not read: nothing imports it, and \
         ro.hardware is virt",
        "/odm/etc/init/a.rc: 1: Nothing triggers 'post-boot', so this action never runs",
        "/odm/etc/init/a.rc: 3: Nothing starts the class 'default', so only 'start lost' runs it",
    ];
    assert_eq!(problems(&script), expected);
    let camera = script
        .services
        .iter()
        .find(|it| it.name == "camera")
        .unwrap();
    assert_eq!((camera.user, &camera.groups[..]), (1047, &[1031, 2901][..]));
}

#[test]
fn androids_own_files_parse_with_no_error() {
    let folder = checkout().join("../shared/android/samples/rc");
    if !folder.exists() {
        let notice = b"SKIPPED androids_own_files_parse_with_no_error: ../shared is absent\n";
        return std::io::Write::write_all(&mut std::io::stderr(), notice).unwrap();
    }
    for (name, services) in [
        ("init", 3),
        ("init.zygote64", 1),
        ("logd", 2),
        ("servicemanager", 1),
    ] {
        let script = parse(std::fs::read(folder.join(format!("{name}.rc"))).unwrap());
        let errors = script
            .problems
            .iter()
            .filter(|problem| problem.level == log::Level::Error);
        assert_eq!(
            (errors.count(), script.services.len()),
            (0, services),
            "{:?}",
            script.problems
        );
    }
}
