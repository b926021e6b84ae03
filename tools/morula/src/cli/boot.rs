//! `morula boot`, which is `make qemu`.

use std::net::{Ipv4Addr, TcpListener};
use std::path::PathBuf;

use anyhow::{Context, Result, bail, ensure};
use lexopt::Arg::{Long, Value};
use lexopt::{Parser, ValueExt};
use morula::files::{self, TempDir};
use morula::installation::Installation;
use morula::linux::{self, Linux};
use morula::qemu::{self, Display, Machine};
use morula::workspace::Profile;

use super::{Command, unexpected, value};

pub const BOOT: Command = Command {
    name: "boot",
    summary: "Boot in QEMU, with this terminal as the serial console",
    help: "morula boot [OPTIONS] [-- QEMU_ARGUMENTS...]

  --smp N            CPUs, 1 to 8 (2)
  --mem SIZE         memory (256M)
  --append WORDS     add to the kernel's command line; try quiet
  --overlay FOLDER   lay a folder over the rootfs for this run
  --gui 0|1|vnc      where to show the screen (a window, if there is a desktop)
  --adb-port PORT    where adb connects, on 127.0.0.1; 0 for nowhere (6555)
  --gdb-port PORT    where gdb attaches, on 127.0.0.1; 0 for nowhere (1234)
  --halt             wait for gdb before the first instruction
  --profile debug    keep every local and function for gdb
  --kernel linux     run the same rootfs on Debian's Linux

`poweroff` or Ctrl-A X ends it. After a kernel panic the status is 1.",
    run: boot,
};

pub const GDB_PORT: u16 = 1234;
/// Not adb's usual 5555, where its scan for emulators would take the one connection.
pub const ADB_PORT: u16 = 6555;
const VNC_PORT: u16 = 5900;

#[derive(Default)]
pub struct Options {
    cpus: Option<u32>,
    memory: Option<String>,
    append: Vec<String>,
    pub overlays: Vec<PathBuf>,
    gui: Option<String>,
    pub adb_port: Option<u16>,
    gdb_port: Option<u16>,
    halted: bool,
    profile: Profile,
    linux: bool,
    extra: Vec<String>,
}

pub fn parse(mut parser: Parser) -> Result<Options> {
    let mut options = Options::default();
    while let Some(argument) = parser.next()? {
        match argument {
            Long("smp") => options.cpus = Some(value(&mut parser, "--smp")?),
            Long("mem") => options.memory = Some(value(&mut parser, "--mem")?),
            Long("append") => options.append.push(value(&mut parser, "--append")?),
            Long("overlay") => options.overlays.push(parser.value()?.into()),
            Long("gui") => options.gui = Some(value(&mut parser, "--gui")?),
            Long("adb-port") => options.adb_port = Some(value(&mut parser, "--adb-port")?),
            Long("gdb-port") => options.gdb_port = Some(value(&mut parser, "--gdb-port")?),
            Long("halt") => options.halted = true,
            Long("profile") => options.profile = value(&mut parser, "--profile")?,
            Long("kernel") => match parser.value()?.string()?.as_str() {
                "morula" => options.linux = false,
                "linux" => options.linux = true,
                other => bail!("--kernel cannot be {other:?}: the kernels are morula and linux"),
            },
            Value(word) => options.extra.push(word.string()?),
            other => return Err(unexpected(other)),
        }
    }
    if let Some(cpus) = options.cpus {
        ensure!((1..=8).contains(&cpus), "--smp cannot be {cpus}: 1 to 8");
    }
    Ok(options)
}

fn boot(parser: Parser) -> Result<()> {
    boot_with(parse(parser)?)
}

pub fn boot_with(options: Options) -> Result<()> {
    let installation = Installation::find()?;
    installation.set_up("qemu")?;
    let images = match options.linux {
        true => installation.build_rootfs(options.profile)?,
        false => installation.build(options.profile)?,
    };
    let mut rootfs = images.read_rootfs()?;

    let mut machine = Machine::new(images.kernel(), None);
    if options.linux {
        let linux = Linux::fetch(installation.sources()?)?;
        linux.add_overlay(&mut rootfs)?;
        machine.kernel = linux.kernel();
        machine.append = vec![linux::CONSOLE_OPTIONS.into(), linux::FAST_OPTIONS.into()];
    }
    for overlay in &options.overlays {
        rootfs.add_folder(overlay)?;
    }
    let scratch = TempDir::new()?;
    let initrd = machine.initrd.insert(scratch.path().join("rootfs.cpio"));
    files::update(initrd, &rootfs.to_bytes()?)?;

    if rootfs.get("/system/bin/adbd").is_some() {
        machine.adb_port = choose_port("adb", options.adb_port, ADB_PORT)?;
    }
    machine.gdb_port = choose_port("gdb", options.gdb_port, GDB_PORT)?;
    machine.screen = Some(choose_display(options.gui.as_deref())?);
    machine.cpus = options.cpus.unwrap_or(machine.cpus);
    machine.memory = options.memory.unwrap_or(machine.memory);
    machine.halted = options.halted;
    machine.append.extend(options.append);
    machine.extra = options.extra;
    ensure!(
        !machine.halted || machine.gdb_port.is_some(),
        "a halted system needs a port for gdb"
    );
    announce(&machine);
    qemu::run_in_terminal(&machine)
}

fn announce(machine: &Machine) {
    if let Some(port) = machine.adb_port {
        eprintln!("adb:    adb connect 127.0.0.1:{port}");
    }
    let (gdb, option) = match std::env::var_os("MAKELEVEL") {
        Some(_) => ("make gdb", "GDB_PORT="),
        None => ("morula gdb", "--gdb-port "),
    };
    match machine.gdb_port {
        Some(GDB_PORT) => eprintln!("gdb:    {gdb}"),
        Some(port) => eprintln!("gdb:    {gdb} {option}{port}"),
        None => {}
    }
    if let Some(Display::Vnc(port)) = machine.screen {
        eprintln!("screen: vncviewer 127.0.0.1::{port}");
    }
    eprintln!("quit:   poweroff, or Ctrl-A then X\n");
    if machine.halted {
        eprintln!("Halted before the first instruction. Attach gdb from another terminal.");
    }
}

/// A port that the user asked for must be free; a busy default gives way to the next free one.
fn choose_port(user: &str, asked: Option<u16>, default: u16) -> Result<Option<u16>> {
    let is_free = |port: &u16| TcpListener::bind((Ipv4Addr::LOCALHOST, *port)).is_ok();
    let port = match asked {
        Some(0) => return Ok(None),
        Some(port) if is_free(&port) => port,
        Some(port) => bail!("port {port} for {user} is in use; end its owner or choose another"),
        None => (default..default + 100)
            .find(is_free)
            .with_context(|| format!("no free port for {user} from {default} on"))?,
    };
    if asked.is_none() && port != default {
        eprintln!("Port {default} is in use, so {user} gets {port}.");
    }
    Ok(Some(port))
}

fn choose_display(gui: Option<&str>) -> Result<Display> {
    let is_set = |name| std::env::var_os(name).is_some_and(|value| !value.is_empty());
    let at_a_mac = cfg!(target_os = "macos") && !is_set("SSH_CONNECTION");
    let has_desktop = at_a_mac || is_set("DISPLAY") || is_set("WAYLAND_DISPLAY");
    Ok(match gui {
        None if has_desktop => window().unwrap_or_default(),
        None | Some("0") => Display::Hidden,
        Some("1") if !has_desktop => bail!("there is no desktop for a window; try vnc"),
        Some("1") => window().context("this QEMU has no windows; install qemu-system-gui")?,
        Some("vnc") => Display::Vnc(choose_port("VNC", None, VNC_PORT)?.unwrap_or(VNC_PORT)),
        Some(other) => bail!("--gui cannot be {other:?}: the choices are 0, 1 and vnc"),
    })
}

/// The best kind of window that this QEMU was built with.
fn window() -> Option<Display> {
    let mut qemu = std::process::Command::new(qemu::QEMU);
    let help = qemu.args(["-display", "help"]).output().ok()?.stdout;
    let help = String::from_utf8_lossy(&help);
    let mut kinds = ["cocoa", "gtk", "sdl"].into_iter();
    let kind = kinds.find(|kind| help.lines().any(|line| line == *kind))?;
    Some(Display::Window(kind.into()))
}
