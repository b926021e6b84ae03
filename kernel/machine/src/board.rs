//! What the device tree says of this machine. Linux: `drivers/of`, and `early_init_dt_scan`.
//!
//! It is read once, at boot, and its memory is then given back. It also lists what is not ours to
//! touch: with TrustZone, the secure world's UART and memory are in it, marked as disabled.

use alloc::string::String;
use alloc::vec::Vec;
use core::fmt;
use core::ops::Range;

use dtoolkit::fdt::{Fdt, FdtNode};
use dtoolkit::standard::NodeStandard;
use dtoolkit::{Node, Property};

use crate::devices::{console, gic, psci};
use crate::memory::{self, PhysAddr, allocator};
use crate::{Initrd, Irq, MAX_CPUS, Mmio, cpu};

/// With less, the framework would start only to be killed.
const MINIMUM_MEMORY: usize = 48 << 20;

/// The machine, as the kernel gets it: with memory, the console and interrupts ready.
pub struct Board {
    /// What the boot loader wants the kernel to know.
    pub command_line: &'static str,
    /// The physical addresses of RAM.
    pub ram: Range<usize>,
    /// The archive that the boot loader has put there.
    pub initrd: Option<Initrd>,
    /// The interrupt controller: 2 or 3.
    pub gic_version: u32,
    /// The virtual timer's interrupt.
    pub timer_irq: Irq,
    /// The PL011's interrupt.
    pub console_irq: Irq,
    /// The PL031 clock.
    pub rtc: Option<Device>,
    /// The virtio-mmio slots, of which most are empty.
    pub virtio: Vec<Device>,
    /// The registers of QEMU's files for firmware.
    pub fw_cfg: Option<Mmio>,
    /// Random bytes from the boot loader.
    pub seed: Vec<u8>,
}

/// A device's registers and its interrupt.
#[derive(Clone, Copy, Debug)]
pub struct Device {
    /// Its registers.
    pub registers: Mmio,
    /// Its interrupt.
    pub irq: Irq,
}

/// Why the kernel cannot run here.
#[derive(Debug)]
pub enum BootError {
    /// There is no device tree, or it is damaged.
    DeviceTree,
    /// The device tree lacks this.
    Missing(&'static str),
    /// RAM has this many bytes.
    TooLittleMemory(usize),
    /// The initrd is not where it can be.
    InitrdOutsideMemory,
    /// The interrupt controller is this kind.
    InterruptController(String),
}

impl fmt::Display for BootError {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::DeviceTree => write!(f, "the boot loader passed no valid device tree"),
            Self::Missing(what) => write!(f, "the device tree has no {what}"),
            Self::TooLittleMemory(size) => {
                let (size, needed) = (size >> 20, MINIMUM_MEMORY >> 20);
                write!(f, "too little memory: {size} MiB, and {needed} are needed")
            }
            Self::InitrdOutsideMemory => write!(f, "the initrd lies outside memory"),
            Self::InterruptController(kind) => {
                write!(f, "unknown interrupt controller {kind}: not a GICv2 or v3")
            }
        }
    }
}

/// Reads the tree, and sets up what it describes.
///
/// # Safety
/// Once only, before the first allocation, with the address that the boot loader passed.
pub unsafe fn discover(address: PhysAddr) -> Result<Board, BootError> {
    // SAFETY: the caller's promise. Nothing borrows from the tree once its pages are released.
    let tree = unsafe { Fdt::from_raw(address.to_virt()) }.map_err(|_| BootError::DeviceTree)?;
    let root = tree.root();
    let find = |kind| available(root).find(|node| node.is_compatible(kind));

    // Power comes first, so that any later error can end the run.
    let firmware = find("arm,psci-0.2").ok_or(BootError::Missing("PSCI"))?;
    psci::init(read(firmware, "method", |method| method == b"smc\0") == Some(true));
    let named = stdout(tree).filter(|&node| is_available(node) && node.is_compatible("arm,pl011"));
    let uart = named.or_else(|| find("arm,pl011")).and_then(device);
    let uart = uart.ok_or(BootError::Missing("PL011"))?;
    console::init(uart.registers);

    let ram = ram(root).ok_or(BootError::Missing("memory"))?;
    if ram.len() < MINIMUM_MEMORY {
        return Err(BootError::TooLittleMemory(ram.len()));
    }
    let chosen = root.child("chosen").ok_or(BootError::Missing("/chosen"))?;
    let initrd = read(chosen, "linux,initrd-start", big_endian).unwrap_or(0)
        ..read(chosen, "linux,initrd-end", big_endian).unwrap_or(0);
    if !initrd.is_empty() && (initrd.start < ram.start || initrd.end > ram.end) {
        return Err(BootError::InitrdOutsideMemory);
    }
    let blob = address.0..address.0 + tree.data().len();
    let taken = [memory::image(), blob.clone(), initrd.clone()];
    // SAFETY: of all RAM, only those three ranges are in use.
    unsafe { allocator::init(ram.clone(), &taken) };

    let cpus = root.child("cpus").ok_or(BootError::Missing("/cpus"))?;
    let cpus = cpus.children().filter(|cpu| cpu.name().starts_with("cpu@"));
    // For a CPU, "disabled" only means that it is not running yet.
    let has_failed =
        |&cpu: &FdtNode| read(cpu, "status", |it| it.starts_with(b"fail")) == Some(true);
    let cpus = cpus.filter(|cpu| !has_failed(cpu));
    let cpus = cpus.filter_map(|node| read(node, "reg", big_endian));
    cpu::set_affinities(cpus.take(MAX_CPUS));

    let timer_irq = find("arm,armv8-timer").and_then(|timer| interrupt(timer, 2));
    let virtio = available(root).filter(|node| node.is_compatible("virtio,mmio"));
    let board = Board {
        command_line: read(chosen, "bootargs", text).unwrap_or_default().leak(),
        ram,
        gic_version: init_interrupt_controller(root)?,
        timer_irq: timer_irq.ok_or(BootError::Missing("virtual timer"))?,
        console_irq: uart.irq,
        rtc: find("arm,pl031").and_then(device),
        virtio: virtio.filter_map(device).collect(),
        fw_cfg: find("qemu,fw-cfg-mmio").and_then(|node| registers(node, 0)),
        seed: read(chosen, "rng-seed", <[u8]>::to_vec).unwrap_or_default(),
        // SAFETY: the allocator has counted its pages as taken, once.
        initrd: (!initrd.is_empty()).then(|| unsafe { Initrd::new(initrd) }),
    };
    // SAFETY: all that is needed of the tree has been copied.
    unsafe { allocator::release(blob) };
    Ok(board)
}

/// Linux: `of_device_is_available`.
fn is_available(node: FdtNode) -> bool {
    read(node, "status", |status| {
        matches!(status, b"okay\0" | b"ok\0")
    }) != Some(false)
}

fn available<'a>(parent: FdtNode<'a>) -> impl Iterator<Item = FdtNode<'a>> {
    let children = parent.children();
    children.filter(|&node| is_available(node))
}

/// The console that the boot loader names, by a path or an alias, as in `serial0:115200n8`.
fn stdout(tree: Fdt<'_>) -> Option<FdtNode<'_>> {
    let node_at = |path: &[u8]| tree.find_node(device_name(path)?);
    let root = tree.root();
    read(root.child("chosen")?, "stdout-path", |value| match value {
        [b'/', ..] => node_at(value),
        alias => read(root.child("aliases")?, device_name(alias)?, node_at)?,
    })?
}

fn device_name(value: &[u8]) -> Option<&str> {
    str::from_utf8(value).ok()?.split([':', '\0']).next()
}

/// The stretch of RAM that the kernel lies in. A NUMA machine describes it in several banks.
fn ram(root: FdtNode) -> Option<Range<usize>> {
    let is_ram = |&node: &FdtNode| read(node, "device_type", |it| it == b"memory\0") == Some(true);
    let banks = || {
        let nodes = available(root).filter(is_ram);
        let banks = nodes.flat_map(|node| (0..).map_while(move |index| region(node, index)));
        banks.filter(|bank| !bank.is_empty())
    };
    let mut ram = banks().find(|bank| bank.contains(&memory::image().start))?;
    while let Some(next) = banks().find(|bank| bank.start == ram.end || bank.end == ram.start) {
        ram = ram.start.min(next.start)..ram.end.max(next.end);
    }
    Some(ram)
}

fn init_interrupt_controller(root: FdtNode) -> Result<u32, BootError> {
    let node = available(root).find(|node| node.property("interrupt-controller").is_some());
    let node = node.ok_or(BootError::Missing("interrupt controller"))?;
    let is = |kind| node.is_compatible(kind);
    let version = if is("arm,gic-v3") {
        3
    } else if is("arm,cortex-a15-gic") || is("arm,gic-400") {
        2
    } else {
        let kind = read(node, "compatible", text).unwrap_or_default();
        return Err(BootError::InterruptController(kind));
    };
    let frames = registers(node, 0).zip(registers(node, 1));
    let (distributor, per_cpu) = frames.ok_or(BootError::Missing("registers for the GIC"))?;
    gic::init(version, distributor, per_cpu);
    Ok(version)
}

fn read<T>(node: FdtNode, name: &str, parse: impl FnOnce(&[u8]) -> T) -> Option<T> {
    Some(parse(node.property(name)?.value()))
}

fn big_endian(bytes: &[u8]) -> usize {
    bytes.iter().fold(0, |sum, &byte| sum << 8 | byte as usize)
}

/// The first string of a property.
fn text(bytes: &[u8]) -> String {
    let first = bytes.split(|&byte| byte == 0).next();
    String::from_utf8_lossy(first.unwrap_or_default()).into()
}

fn region(node: FdtNode, index: usize) -> Option<Range<usize>> {
    let entry = node.reg().ok()??.nth(index)?;
    let start = entry.address::<u64>().ok()? as usize;
    Some(start..start + entry.size::<u64>().ok()? as usize)
}

fn registers(node: FdtNode, index: usize) -> Option<Mmio> {
    // SAFETY: the tree says that these are a device's registers.
    unsafe { Mmio::new(region(node, index)?) }
}

/// The GIC's binding gives each interrupt three cells: its kind, its number and its trigger.
fn interrupt(node: FdtNode, index: usize) -> Option<Irq> {
    read(node, "interrupts", |cells| {
        let cells = cells.chunks_exact(12).nth(index)?;
        let is_per_cpu = big_endian(&cells[..4]) == 1;
        let first = if is_per_cpu { 16 } else { 32 };
        Some(Irq(first + big_endian(&cells[4..8]) as u32))
    })?
}

fn device(node: FdtNode) -> Option<Device> {
    Some(Device {
        registers: registers(node, 0)?,
        irq: interrupt(node, 0)?,
    })
}
