//! The virtual machine, as QEMU's command line.

use std::path::PathBuf;
use std::process::Command;

use super::{Disk, Tape, tape};

/// The emulator.
pub const QEMU: &str = "qemu-system-aarch64";

/// The width and height of the guest's screen.
pub const SCREEN: (u32, u32) = (480, 800);

/// Where the guest's screen is shown.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub enum Display {
    /// Nowhere; QMP can still take pictures of it.
    #[default]
    Hidden,
    /// In a window, with this value for `-display`. [`Display::window`] chooses one.
    Window(String),
    /// To a VNC viewer, on this port of 127.0.0.1, which is at least 5900.
    Vnc(u16),
}

/// What to boot, and on what.
#[derive(Clone, Debug)]
pub struct Machine {
    /// The emulator: a path, or a name on `PATH`.
    pub qemu: PathBuf,
    /// An arm64 `Image`.
    pub kernel: PathBuf,
    /// A newc cpio archive.
    pub initrd: Option<PathBuf>,
    /// The kernel's command line.
    pub append: Vec<String>,
    /// How many CPUs.
    pub cpus: u32,
    /// How much memory, as QEMU writes it: `256M`.
    pub memory: String,
    /// The screen with its tablet and keyboard, or `None` for a machine without them.
    pub screen: Option<Display>,
    /// The disk for `/data`, which is in memory without one.
    pub disk: Option<Disk>,
    /// For a run that is recorded or replayed, which has its disk in there.
    pub tape: Option<Tape>,
    /// The port of 127.0.0.1 that leads to adbd.
    pub adb_port: Option<u16>,
    /// The port of 127.0.0.1 where gdb can attach.
    pub gdb_port: Option<u16>,
    /// Whether to wait for gdb before the first instruction.
    pub halted: bool,
    /// More arguments for QEMU. They come last, so they win.
    pub extra: Vec<String>,
    /// Variables to set for QEMU, such as `DISPLAY`.
    pub environment: Vec<(String, String)>,
}

impl Machine {
    /// Two CPUs, 256 MiB, a serial port and nothing else.
    pub fn new(kernel: PathBuf, initrd: Option<PathBuf>) -> Self {
        Self {
            qemu: QEMU.into(),
            kernel,
            initrd,
            append: Vec::new(),
            cpus: 2,
            memory: "256M".into(),
            screen: None,
            disk: None,
            tape: None,
            adb_port: None,
            gdb_port: None,
            halted: false,
            extra: Vec::new(),
            environment: Vec::new(),
        }
    }

    /// QEMU's command line, with the serial port connected to the character device `serial`.
    pub fn command(&self, serial: &str) -> Command {
        let mut qemu = Command::new(&self.qemu);
        qemu.args(["-M", "virt", "-cpu", "cortex-a72", "-nic", "none"]);
        qemu.args(["-smp", &self.cpus.to_string(), "-m", &self.memory]);
        qemu.args(["-serial", serial, "-monitor", "none"]);
        qemu.arg("-kernel").arg(&self.kernel);
        if let Some(initrd) = &self.initrd {
            qemu.arg("-initrd").arg(initrd);
        }
        self.add_command_line(&mut qemu);
        if let Some(disk) = &self.disk {
            disk.add_to(&mut qemu);
        }
        if let Some(tape) = &self.tape {
            tape.add_to(&mut qemu);
        }
        self.add_screen(&mut qemu);
        self.add_debugging(&mut qemu);
        qemu.args(["-global", "virtio-mmio.force-legacy=false"]);
        qemu.args(&self.extra).envs(self.environment.clone());
        qemu
    }

    fn add_command_line(&self, qemu: &mut Command) {
        // Once a window is open, the GPU gives that window's size for its own, to a kernel that
        // was rebooted or held by gdb. So the size is said here too, first, where `append` wins.
        let (width, height) = SCREEN;
        let screen = self.screen.as_ref();
        let video = screen.map(|_| format!("video={width}x{height}"));
        let for_tape = self.tape.as_ref().map(|_| tape::KERNEL_OPTIONS.into());
        let words = Vec::from_iter(video.into_iter().chain(for_tape).chain(self.append.clone()));
        if !words.is_empty() {
            qemu.args(["-append", &words.join(" ")]);
        }
    }

    fn add_screen(&self, qemu: &mut Command) {
        match &self.screen {
            None | Some(Display::Hidden) => qemu.args(["-display", "none"]),
            Some(Display::Window(kind)) => qemu.args(["-name", "Morula", "-display", kind]),
            Some(Display::Vnc(port)) => {
                qemu.args(["-display", &format!("vnc=127.0.0.1:{}", port - 5900)])
            }
        };
        if self.screen.is_some() {
            let (width, height) = SCREEN;
            let gpu = match self.tape {
                None => format!("virtio-gpu-device,xres={width},yres={height}"),
                // That one answers at moments which are not recorded. This one never answers.
                Some(_) => "ramfb".into(),
            };
            qemu.args(["-device", &gpu]);
            qemu.args(["-device", "virtio-tablet-device"]);
            qemu.args(["-device", "virtio-keyboard-device"]);
        }
    }

    fn add_debugging(&self, qemu: &mut Command) {
        if let Some(port) = self.adb_port {
            let socket = format!("host=127.0.0.1,port={port},server=on,wait=off,nodelay=on");
            qemu.args(["-chardev", &format!("socket,id=adb,{socket}")]);
            qemu.args(["-device", "virtio-serial-device"]);
            qemu.args(["-device", "virtserialport,chardev=adb,nr=1,name=adb"]);
        }
        if let Some(port) = self.gdb_port {
            qemu.args(["-gdb", &format!("tcp:127.0.0.1:{port}")]);
        }
        if self.halted {
            qemu.arg("-S");
        }
    }
}
