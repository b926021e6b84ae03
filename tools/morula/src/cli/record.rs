//! `morula record` and `morula replay`, which are `make record` and `make replay`.

use std::ffi::OsString;
use std::net::{Ipv4Addr, TcpListener};
use std::os::unix::ffi::OsStringExt;
use std::path::PathBuf;

use anyhow::{Context, Result, bail, ensure};
use lexopt::Arg::{Long, Value};
use lexopt::{Parser, ValueExt};
use morula::installation::Installation;
use morula::outlet::Outlet;
use morula::qemu::{Disk, Display, Machine};
use morula::recording::{self, Driver, Recording, Replay};
use morula::script::{Ending, GLANCE};
use morula::signals::Signals;

use super::boot_options::{Gui, Kernel, Options};
use super::run_commands::Status;
use super::variables::{or_variable, words_or_variable};
use super::{Command, boot, unexpected, value};

pub const RECORD: Command = Command {
    name: "record",
    summary: "Boot, and keep the run for `morula replay`",
    help: "morula record [OPTIONS] [-- QEMU_ARGUMENTS...]

  --do COMMANDS        run these shell commands and power off, instead of giving you the console
  --recording FOLDER   where to keep it (target/recording)
  --data FILE          start from a copy of this disk, which stays as it is

--mem, --append, --overlay, --gui, --profile and --java are those of `morula boot`.
In place of an option its variable is read, such as DO and RECORDING.
The machine has one CPU, and no adb. `poweroff`, a panic or Ctrl-A X ends the recording.",
    run: record,
};

pub const REPLAY: Command = Command {
    name: "replay",
    summary: "Run gdb on a recording, forwards and backwards",
    help: "morula replay [OPTIONS] [-- GDB_ARGUMENTS...]

  --recording FOLDER   which one (target/recording)
  --gui 0|1|vnc        where to show the screen (a window, if there is a desktop)
  --play               only run it to its end, with no gdb, and print the console

In place of the first two and of gdb's arguments, RECORDING, GUI and GDB_ARGS are read.",
    run: replay,
};

fn folder_or_default(given: Option<PathBuf>) -> Result<PathBuf> {
    Ok(or_variable(given, "RECORDING")?.unwrap_or("target/recording".into()))
}

fn record(parser: Parser) -> Result<()> {
    let (mut commands, mut folder, mut bluetooth) = (None, None, None::<String>);
    let options = Options::parse_with(parser, |name, parser| {
        match name {
            "do" => commands = Some(parser.value()?),
            "recording" => folder = Some(parser.value()?.into()),
            "bluetooth" => bluetooth = Some(parser.value()?.string()?),
            _ => return Ok(false),
        }
        Ok(true)
    })?;
    let (commands, folder) = (or_variable(commands, "DO")?, folder_or_default(folder)?);
    refuse_what_cannot_be_recorded(&options, or_variable(bluetooth, "BLUETOOTH")?.is_some())?;

    let (images, rootfs) = boot::build(&Installation::find()?, &options)?;
    let mut machine = Machine::new(images.kernel(), None);
    if let Some(path) = &options.data {
        boot::unless_in_use(Disk::read_only(path)?, path, &machine.qemu)?;
        eprintln!(
            "This run has a copy of {}, which stays as it is.",
            path.display()
        );
    }
    let gui = options.gui.or(commands.is_some().then_some(Gui::Hidden));
    machine.screen = Some(boot::choose_display(gui, &machine.qemu)?);
    machine.memory = options.memory.unwrap_or(machine.memory);
    machine.append = options.append;
    machine.extra = options.qemu_arguments;

    announce_screen(&machine);
    let driver = commands.map_or(Driver::Person, |text: OsString| {
        Driver::Commands(text.into_vec())
    });
    if matches!(driver, Driver::Person) {
        eprintln!("Recording, until poweroff, or Ctrl-A then X\n");
    }
    let disk = options.data.as_deref();
    let (ending, instructions) = recording::record(
        &images,
        machine,
        rootfs,
        disk,
        &driver,
        &folder,
        &Signals::catch()?,
    )?;
    // A failure is what one records, and so is no failure of the recording.
    match ending {
        Ending::Panicked(line) => eprintln!("\nThe run ended with: {line}"),
        Ending::Exited(status @ 1..) => eprintln!("The commands failed with status {status}."),
        Ending::Rebooted => eprintln!("The run ended with a reboot, and no command ran after it."),
        Ending::Signaled(signal) => {
            eprintln!("Cancelled: nothing in {} has changed.", folder.display());
            bail!(Status(128 + signal as u8));
        }
        _ => {}
    }
    let tool = std::env::var_os("MAKELEVEL").map_or("morula", |_| "make");
    eprintln!(
        "Recorded {} million instructions in {}. `{tool} replay` opens them in gdb.",
        instructions.div_ceil(1_000_000),
        folder.display()
    );
    Ok(())
}

fn refuse_what_cannot_be_recorded(options: &Options, has_bluetooth: bool) -> Result<()> {
    const SOCKETS: &str = "QEMU does not record what passes through a socket, so the replay would \
        wait for it for ever";
    let (what, why) = match options.cpus.as_ref().map(|cpus| cpus.0) {
        Some(count @ 2..) => (
            format!("{count} CPUs"),
            "QEMU counts the instructions of one, and cannot repeat how several take turns",
        ),
        _ if options.adb_port.is_some_and(|port| port != 0) => ("adb".into(), SOCKETS),
        _ if has_bluetooth => ("Bluetooth".into(), SOCKETS),
        _ if options.kernel == Some(Kernel::Linux) => {
            ("Linux".into(), "gdb's commands know only Morula's kernel")
        }
        _ if options.halted => ("--halt".into(), "gdb comes afterwards, in the replay"),
        _ => return Ok(()),
    };
    bail!("cannot record with {what}: {why}")
}

fn announce_screen(machine: &Machine) {
    if let Some(Display::Vnc(port)) = machine.screen {
        eprintln!("screen: vncviewer 127.0.0.1::{port}");
    }
}

fn replay(mut parser: Parser) -> Result<()> {
    let (mut folder, mut gui, mut only_play, mut extra) = (None, None, false, Vec::new());
    while let Some(argument) = parser.next()? {
        match argument {
            Long("recording") => folder = Some(parser.value()?.into()),
            Long("gui") => gui = Some(value(&mut parser, "--gui")?),
            Long("play") => only_play = true,
            Value(word) => extra.push(word.string()?),
            other => return Err(unexpected(other)),
        }
    }
    let (gui, extra) = (
        or_variable(gui, "GUI")?,
        words_or_variable(extra, "GDB_ARGS")?,
    );
    // Nothing is built: the images must be those that were recorded.
    let installation = Installation::find()?;
    installation.set_up("qemu")?;
    let images = installation.images()?;
    let mut recording = Recording::open(&folder_or_default(folder)?, &images)?;
    recording.machine.screen = Some(boot::choose_display(gui, &recording.machine.qemu)?);
    announce_screen(&recording.machine);
    // They may name files and sockets, and the recording may be somebody else's.
    if !recording.machine.extra.is_empty() {
        let words = recording.machine.extra.iter().map(String::as_str);
        eprintln!("QEMU's arguments, as recorded: {}", shlex::try_join(words)?);
    }
    if only_play {
        let signals = Signals::catch()?;
        let mut output = Outlet::new(std::io::stdout(), || signals.has_come());
        return recording.play(&mut output, &signals);
    }

    installation.set_up("gdb")?;
    let port = TcpListener::bind((Ipv4Addr::LOCALHOST, 0))?
        .local_addr()?
        .port();
    let signals = Signals::catch()?;
    let mut replay = Replay::start(&recording, port, &signals)?;
    eprintln!("console: {}", replay.console.display());
    let mut gdb = replay.gdb(&images)?;
    super::gdb::add_sources(&mut gdb, &installation)?;
    let mut gdb = gdb.args(extra).spawn().context("cannot start gdb")?;
    let status = loop {
        // Ctrl-C is for gdb. Any other signal ends it, and then QEMU.
        if signals
            .take()
            .is_some_and(|signal| signal != signal_hook::consts::SIGINT)
        {
            gdb.kill()?;
        }
        match gdb.try_wait()? {
            Some(status) => break status,
            None => std::thread::sleep(GLANCE),
        }
    };
    eprint!("{}", replay.complaints());
    ensure!(status.success(), Status(status.code().unwrap_or(1) as u8));
    Ok(())
}
