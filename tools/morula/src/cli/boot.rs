//! `morula boot`, which is `make qemu`.

use std::net::{Ipv4Addr, TcpListener};
use std::os::unix::ffi::OsStringExt;
use std::path::Path;

use anyhow::{Context, Result, bail, ensure};
use lexopt::Parser;
use morula::files::{self, TempDir};
use morula::image::cpio::Archive;
use morula::image::{self, Images, Java};
use morula::installation::Installation;
use morula::linux::{self, Linux};
use morula::qemu::{self, Disk, Display, Machine};
use morula::script;

use super::boot_options::{Gui, Kernel, Options};
use super::{Command, run_commands, value};

pub const BOOT: Command = Command {
    name: "boot",
    summary: "Boot in QEMU, with this terminal as the serial console",
    help: "morula boot [OPTIONS] [-- QEMU_ARGUMENTS...]

  --smp N            CPUs, 1 to 8 (2)
  --mem SIZE         memory (256M)
  --append WORDS     add to the kernel's command line; try quiet
  --overlay FOLDER   lay a folder over the rootfs for this run
  --data FILE        keep /data in this file, made if it is missing (a disk for this run only)
  --gui 0|1|vnc      where to show the screen (a window, if there is a desktop)
  --adb-port PORT    where adb connects, on 127.0.0.1; 0 for nowhere (6555)
  --gdb-port PORT    where gdb attaches, on 127.0.0.1; 0 for nowhere (1234)
  --halt             wait for gdb before the first instruction
  --profile debug    keep every local and function for gdb
  --java 0           build and boot with no JDK and no Java
  --kernel linux     run the same rootfs on Debian's Linux
  --run COMMANDS     run these once the boot has completed, print their output, and power off
  --timeout SECONDS  give up on --run after this long, the boot included

In place of an option, its variable is read: SMP, MEM, APPEND, OVERLAY, DATA, GUI,
ADB_PORT, GDB_PORT, PROFILE, JAVA, KERNEL and QEMU_ARGS.

`poweroff` or Ctrl-A X ends it. After a kernel panic the status is 1.
With --run it is that of the commands, 124 after a time-out, and 125 if the kernel
panics, or the machine reboots or goes off first.",
    run: boot,
};

pub const GDB_PORT: u16 = 1234;
/// Not adb's usual 5555, where its scan for emulators would take the one connection.
pub const ADB_PORT: u16 = 6555;
const VNC_PORT: u16 = 5900;

fn boot(parser: Parser) -> Result<()> {
    let (mut commands, mut timeout) = (None, None);
    let mut options = Options::parse_with(parser, |name, parser| {
        match name {
            "run" if commands.is_some() => bail!("--run comes once; join the commands with ;"),
            "run" => commands = Some(parser.value()?.into_vec()),
            "timeout" => timeout = Some(value(parser, "--timeout")?),
            _ => return Ok(false),
        }
        Ok(true)
    })?;
    let Some(commands) = commands else {
        ensure!(timeout.is_none(), "--timeout is for --run");
        return boot_with(options);
    };
    // Nobody is watching, and several such runs may go on side by side.
    options.gui.get_or_insert(Gui::Hidden);
    options.adb_port.get_or_insert(0);
    options
        .gdb_port
        .get_or_insert(if options.halted { GDB_PORT } else { 0 });
    let (scratch, lasting) = (TempDir::new()?, options.data.is_some());
    let machine = prepare(options, Some(&commands), &scratch)?;
    run_commands::run(&machine, timeout, lasting)
}

pub fn boot_with(options: Options) -> Result<()> {
    let scratch = TempDir::new()?;
    let machine = prepare(options, None, &scratch)?;
    announce(&machine);
    qemu::run_in_terminal(&machine)
}

/// Brings the images up to date, and gives them with the rootfs that was asked for.
pub(super) fn build(installation: &Installation, options: &Options) -> Result<(Images, Archive)> {
    installation.set_up("qemu")?;
    let profile = options.profile.unwrap_or_default();
    let java = options.java.unwrap_or_default();
    let on_linux = options.kernel == Some(Kernel::Linux);
    let images = if on_linux {
        installation.build_rootfs(profile, java)?
    } else {
        installation.build(profile, java)?
    };
    let mut rootfs = images.read_rootfs()?;
    // A release is not built again, so it still has the library.
    if matches!(installation, Installation::Release(_)) && java == Java::Off {
        eprintln!("Morula is without Java, because JAVA is 0.");
        image::remove_java(&mut rootfs);
    }
    if on_linux {
        Linux::fetch(installation.sources()?)?.add_overlay(&mut rootfs)?;
    }
    for overlay in &options.overlays {
        rootfs.add_folder(overlay)?;
    }
    Ok((images, rootfs))
}

/// The machine that was asked for, with its temporary files in `scratch`.
fn prepare(options: Options, commands: Option<&[u8]>, scratch: &TempDir) -> Result<Machine> {
    let installation = Installation::find()?;
    let (images, mut rootfs) = build(&installation, &options)?;
    let mut machine = Machine::new(images.kernel(), None);
    if options.kernel == Some(Kernel::Linux) {
        machine.kernel = Linux::fetch(installation.sources()?)?.kernel();
        machine.append = vec![linux::CONSOLE_OPTIONS.into(), linux::FAST_OPTIONS.into()];
    }
    if let Some(commands) = commands {
        script::add(commands, &mut rootfs, &mut machine);
    }
    let initrd = machine.initrd.insert(scratch.path().join("rootfs.cpio"));
    files::update(initrd, &rootfs.to_bytes()?)?;

    machine.disk = Some(match &options.data {
        Some(path) => unless_in_use(Disk::lasting(path)?, path, &machine.qemu)?,
        None => Disk::temporary(&scratch.path().join("data.img"))?,
    });

    if rootfs.get("/system/bin/adbd").is_some() {
        machine.adb_port = choose_port("adb", options.adb_port, ADB_PORT)?;
    }
    machine.gdb_port = choose_port("gdb", options.gdb_port, GDB_PORT)?;
    machine.screen = Some(choose_display(options.gui, &machine.qemu)?);
    machine.cpus = options.cpus.map_or(machine.cpus, |cpus| cpus.0);
    machine.memory = options.memory.unwrap_or(machine.memory);
    machine.halted = options.halted;
    machine.append.extend(options.append);
    machine.extra.extend(options.qemu_arguments);
    ensure!(
        !machine.halted || machine.gdb_port.is_some(),
        "a halted system needs a port for gdb"
    );
    Ok(machine)
}

/// Two machines on one disk would ruin it.
pub(super) fn unless_in_use(disk: Disk, path: &Path, qemu: &Path) -> Result<Disk> {
    ensure!(
        !disk.is_in_use(qemu)?,
        "{} is in use by another QEMU; power that one off, or choose another file",
        path.display()
    );
    Ok(disk)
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

pub(super) fn choose_display(gui: Option<Gui>, qemu: &Path) -> Result<Display> {
    let is_set = |name| std::env::var_os(name).is_some_and(|value| !value.is_empty());
    let at_a_mac = cfg!(target_os = "macos") && !is_set("SSH_CONNECTION");
    let has_desktop = at_a_mac || is_set("DISPLAY") || is_set("WAYLAND_DISPLAY");
    let window = || Display::window(qemu);
    Ok(match gui {
        None if has_desktop => window().unwrap_or_default(),
        None | Some(Gui::Hidden) => Display::Hidden,
        Some(Gui::Window) if !has_desktop => bail!("there is no desktop for a window; try vnc"),
        Some(Gui::Window) => {
            window().context("this QEMU has no windows; install qemu-system-gui")?
        }
        Some(Gui::Vnc) => Display::Vnc(choose_port("VNC", None, VNC_PORT)?.unwrap_or(VNC_PORT)),
    })
}
