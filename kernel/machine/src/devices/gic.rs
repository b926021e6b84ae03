//! The interrupt controller, version 2 (Arm IHI 0048) or 3 (IHI 0069). Linux: `irq-gic*.c`.
//!
//! A distributor sends each device's interrupt to a CPU: here always the first. Each CPU has an
//! interface from which it takes them. In version 2 that is a block of registers. In version 3 it
//! is system registers, and a redistributor holds the settings of the CPU's own interrupts.

use core::arch::asm;
use core::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use aarch64_cpu::asm::barrier;
use spin::Once;

use crate::cpu::Cpu;
use crate::{MAX_CPUS, Mmio, cpu_id};

// The distributor. A redistributor's second frame repeats the first three, for interrupts below 32.
const GROUP: usize = 0x80;
const SET_ENABLE: usize = 0x100;
const PRIORITY: usize = 0x400;
const CONTROL: usize = 0;
const V2_TARGETS: usize = 0x800;
const V2_SOFTWARE_INTERRUPT: usize = 0xf00;
const V3_ROUTE: usize = 0x6000;
// The CPU interface of version 2.
const PRIORITY_MASK: usize = 0x4;
const ACKNOWLEDGE: usize = 0xc;
const END_OF_INTERRUPT: usize = 0x10;
// A redistributor.
const REDISTRIBUTOR_TYPE: usize = 0x8;
const WAKER: usize = 0x14;
const FRAME: usize = 0x1_0000;

/// An interrupt's number. Those below 32 exist once for each CPU.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Irq(pub u32);

/// The interrupt that one CPU sends another, with [`kick`].
pub const KICK: Irq = Irq(0);

struct Gic {
    version: u32,
    distributor: Mmio,
    /// The CPU interface, or all redistributors.
    per_cpu: Mmio,
    /// For each CPU: its bit in a list of targets, or the offset of its redistributor.
    places: [AtomicUsize; MAX_CPUS],
}

static GIC: Once<Gic> = Once::new();

fn gic() -> &'static Gic {
    GIC.get().expect("the GIC is set up at boot")
}

/// 2 or 3.
pub fn version() -> u32 {
    gic().version
}

pub(crate) fn init(version: u32, distributor: Mmio, per_cpu: Mmio) {
    GIC.call_once(|| Gic {
        version,
        distributor,
        per_cpu,
        places: Default::default(),
    });
    if version == 2 {
        distributor.write(CONTROL, 1);
    } else {
        // Routing by affinity first, then group 1. Bit 31 says that a change is under way.
        for control in [0x10, 0x12] {
            distributor.write(CONTROL, control);
            while distributor.read(CONTROL) >> 31 != 0 {}
        }
    }
    init_this_cpu();
}

pub(crate) fn init_this_cpu() {
    let gic = gic();
    let place = &gic.places[cpu_id()];
    if gic.version == 2 {
        // Each CPU reads its own bit here. A lone CPU reads 0, and needs none.
        place.store(gic.distributor.read(V2_TARGETS) as usize & 0xff, Relaxed);
        gic.per_cpu.write(PRIORITY_MASK, 0xff);
        gic.per_cpu.write(CONTROL, 1);
    } else {
        let redistributor = find_redistributor(&gic.per_cpu);
        place.store(redistributor, Relaxed);
        gic.per_cpu.write(redistributor + WAKER, 0);
        while gic.per_cpu.read(redistributor + WAKER) & 4 != 0 {}
        // SAFETY: these turn on the system registers, every priority and group 1.
        unsafe {
            asm!(
                "msr icc_sre_el1, {one}",
                "isb",
                "msr icc_pmr_el1, {all}",
                "msr icc_ctlr_el1, xzr",
                "msr icc_igrpen1_el1, {one}",
                "isb",
                one = in(reg) 1usize,
                all = in(reg) 0xffusize,
            );
        }
    }
    enable(KICK);
}

fn find_redistributor(all: &Mmio) -> usize {
    let affinity = Cpu::this().affinity();
    let packed = (affinity & 0xff_ffff | affinity >> 32 << 24) as u32;
    let mut offset = 0;
    while all.read(offset + REDISTRIBUTOR_TYPE + 4) != packed {
        let has_virtual_frames = all.read(offset + REDISTRIBUTOR_TYPE) & 2 != 0;
        offset += FRAME * if has_virtual_frames { 4 } else { 2 };
    }
    offset
}

/// Lets an interrupt through: a device's to the first CPU, a CPU's own to the caller.
pub fn enable(Irq(irq): Irq) {
    let (gic, irq) = (gic(), irq as usize);
    let (registers, base) = match gic.version {
        3 if irq < 32 => (gic.per_cpu, gic.places[cpu_id()].load(Relaxed) + FRAME),
        _ => (gic.distributor, 0),
    };
    let set_byte = |array: usize, value: u32| {
        let (offset, shift) = (base + array + irq / 4 * 4, irq % 4 * 8);
        let others = registers.read(offset) & !(0xff << shift);
        registers.write(offset, others | value << shift);
    };
    let (word, bit) = (base + irq / 32 * 4, 1 << (irq % 32));
    set_byte(PRIORITY, 0xa0);
    if gic.version == 3 {
        registers.write(GROUP + word, registers.read(GROUP + word) | bit);
    }
    match gic.version {
        _ if irq < 32 => {}
        2 => set_byte(V2_TARGETS, gic.places[0].load(Relaxed) as u32),
        _ => {
            let affinity = Cpu::get(0).affinity();
            registers.write(V3_ROUTE + 8 * irq, affinity as u32);
            registers.write(V3_ROUTE + 8 * irq + 4, (affinity >> 32) as u32);
        }
    }
    registers.write(SET_ENABLE + word, bit);
}

/// Hands the most urgent pending interrupt, if there is one, to `handler`.
pub fn serve(handler: impl FnOnce(Irq)) {
    const NONE: u32 = 1020;
    let gic = gic();
    let token: u32;
    match gic.version {
        2 => token = gic.per_cpu.read(ACKNOWLEDGE),
        // SAFETY: it takes an interrupt, which is ended below.
        _ => unsafe { asm!("mrs {:x}, icc_iar1_el1", out(reg) token) },
    }
    let irq = token & 0x3ff;
    if irq >= NONE {
        return;
    }
    // What the sender wrote before the interrupt is read only after it.
    barrier::dsb(barrier::SY);
    handler(Irq(irq));
    match gic.version {
        2 => gic.per_cpu.write(END_OF_INTERRUPT, token),
        // SAFETY: it ends the interrupt that was taken above.
        _ => unsafe { asm!("msr icc_eoir1_el1, {}", "isb", in(reg) token as u64) },
    }
}

/// Interrupts another CPU, so that it leaves its sleep or its program and looks for work.
pub fn kick(cpu: usize) {
    let gic = gic();
    barrier::dsb(barrier::ISHST);
    if gic.version == 2 {
        let targets = gic.places[cpu].load(Relaxed) as u32;
        gic.distributor
            .write(V2_SOFTWARE_INTERRUPT, targets << 16 | KICK.0);
    } else {
        let field = |shift: usize| Cpu::get(cpu).affinity() >> shift & 0xff;
        let target = field(32) << 48 | field(16) << 32 | field(8) << 16 | 1 << field(0);
        // SAFETY: it sends interrupt 0, which is `KICK`.
        unsafe { asm!("msr icc_sgi1r_el1, {}", "isb", in(reg) target) };
    }
}
