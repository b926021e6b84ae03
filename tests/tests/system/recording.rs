//! One recording: it replays, and once anything about it differs it is refused. `make conformance`
//! has the walks in gdb.

use std::fs;

use harness::morula::files::TempDir;
use harness::morula::image::Images;
use harness::morula::qemu::{Display, Machine};
use harness::morula::recording::{Driver, Recording, record};
use harness::morula::script::Ending;
use harness::morula::signals::Signals;
use harness::{images, on_linux};

#[test]
fn it_replays_to_the_same_log_or_is_refused_with_the_reason() {
    if on_linux() {
        return;
    }
    let (scratch, signals) = (TempDir::new().unwrap(), Signals::default());
    let (folder, disk) = (
        scratch.path().join("my run, 1"),
        scratch.path().join("disk"),
    );
    fs::File::create(&disk).unwrap().set_len(64 << 20).unwrap();
    let mut machine = Machine::new(images().kernel(), None);
    machine.screen = Some(Display::Hidden);
    let commands = b"log -t Luck $(head -c 99 /dev/urandom | tr -d '\\0-@[-\\377'); sync; exit 3";
    let (rootfs, driver) = (
        images().read_rootfs().unwrap(),
        Driver::Commands(commands.into()),
    );
    let recorded = record(
        images(),
        machine,
        rootfs,
        Some(&disk),
        &driver,
        &folder,
        &signals,
    );
    assert_eq!(recorded.unwrap().0, Ending::Exited(3));
    assert!(
        fs::read(&disk).unwrap() == vec![0; 64 << 20],
        "the disk is kept"
    );

    let (recording, mut log) = (Recording::open(&folder, images()).unwrap(), Vec::new());
    recording.play(&mut log, &signals).unwrap();
    let text = String::from_utf8_lossy;
    assert_eq!(text(&log), text(&recording.console().unwrap()));
    assert!(text(&log).contains("Luck"));

    let refusal = |images| format!("{:#}", Recording::open(&folder, images).unwrap_err());
    let other = Images {
        folder: scratch.path().into(),
    };
    fs::copy(images().kernel(), other.kernel()).unwrap();
    fs::write(other.rootfs(), "another").unwrap();
    assert!(refusal(&other).contains("is of other images: the rootfs in"));
    let events = fs::read(folder.join("events.rr")).unwrap();
    fs::write(folder.join("events.rr"), &events[..events.len() - 1]).unwrap();
    assert!(refusal(images()).ends_with("is damaged: events.rr does not match its checksum"));
    fs::remove_file(folder.join("checksums")).unwrap();
    assert!(refusal(images()).ends_with("is damaged: it was never finished"));
    fs::remove_dir_all(&folder).unwrap();
    assert!(refusal(images()).starts_with("there is no recording in"));
}
