//! How long gdb takes to move back in a recording of the boot and a launch.

use harness::morula::files::TempDir;
use harness::morula::qemu::{Display, Machine};
use harness::morula::recording::{Driver, Recording, Replay, record};
use harness::morula::signals::Signals;
use harness::{Boot, images, optional_tool};

use crate::report::{Report, Samples, Target};
use crate::runs;

/// Each move is made from several moments, in this order.
const MOVES: [(&str, &str); 2] = [
    ("reverse-stepi", "the first `reverse-stepi` from a place"),
    ("reverse-stepi", "the next one"),
];

pub fn moves_back(report: &mut Report) {
    let Some(_) = optional_tool("gdb-multiarch") else {
        return;
    };
    let (folder, signals) = (TempDir::new().unwrap(), Signals::default());
    let mut machine = Machine::new(images().kernel(), None);
    machine.screen = Some(Display::Hidden);
    let launch = Driver::Commands(b"am start -W -n org.morula.lab/.Standard > /dev/null".into());
    let rootfs = images().read_rootfs().unwrap();
    record(
        images(),
        machine,
        rootfs,
        None,
        &launch,
        folder.path(),
        &signals,
    )
    .unwrap();
    let recording = Recording::open(folder.path(), images()).unwrap();

    let port = Boot::new().gdb(false).machine.gdb_port.unwrap();
    let replay = Replay::start(&recording, port, &signals).unwrap();
    let mut gdb = replay.gdb(images()).unwrap();
    gdb.args(["-batch", "-nx", "-ex", "python from timeit import timeit"]);
    let places = 3 * runs() as u64;
    for place in 1..=places {
        let moment = recording.instructions * place / (places + 1);
        gdb.args(["-ex", &format!("morula goto {moment}")]);
        for (command, _) in MOVES {
            let time = format!("timeit(lambda: gdb.execute('{command}'), number=1)");
            gdb.args(["-ex", &format!("python print('took', {time})")]);
        }
    }
    let said = String::from_utf8(gdb.output().unwrap().stdout).unwrap();
    let times = said
        .lines()
        .filter_map(|line| line.strip_prefix("took ")?.parse().ok());
    let times: Vec<f64> = times.collect();
    assert_eq!(times.len(), places as usize * MOVES.len(), "{said}");

    report.list("seconds to go back in a replay");
    for (index, (_, title)) in MOVES.into_iter().enumerate() {
        let samples: Samples = times
            .iter()
            .copied()
            .skip(index)
            .step_by(MOVES.len())
            .collect();
        report.figure(title, &samples, Target::Under(1.0));
    }
}
