//! Calling a signal handler, and coming back. Linux: `arch/arm64/kernel/signal.c`.
//!
//! All registers are saved on the program's own stack, as the `siginfo_t` and `ucontext_t` that the
//! handler gets. It returns into two instructions that call `rt_sigreturn`, which puts them back.

use alloc::string::String;
use alloc::sync::Arc;

use machine::{Access, Frame, PAGE_SIZE, Registers, Vectors};
use spin::Once;
use zerocopy::{FromBytes, FromZeros, Immutable, IntoBytes};

use super::{Action, SignalInfo, SignalSet, set_mask};
use crate::abi::*;
use crate::errno::{Errno, Result};
use crate::memory::{Area, Backing, SIGNAL_RETURN, UserAddr};
use crate::task;

const VECTORS_MAGIC: u32 = 0x4650_8001;
const VECTORS_SIZE: u32 = 528;
/// A `ucontext_t` has room for more records than ours, which we leave untouched.
const FULL_SIZE: usize = 4688;

/// `stack_t`: where handlers with `SA_ONSTACK` run. A size of 0 means that there is none.
#[derive(Clone, Copy, Default, FromBytes, IntoBytes, Immutable)]
#[repr(C)]
pub struct AlternateStack {
    pub base: usize,
    pub flags: u32,
    _padding: u32,
    pub size: usize,
}

impl AlternateStack {
    pub fn holds(&self, stack_pointer: usize) -> bool {
        stack_pointer.wrapping_sub(self.base).wrapping_sub(1) < self.size
    }

    /// As a program with this stack pointer is told of it.
    pub fn seen_from(mut self, stack_pointer: usize) -> Self {
        self.flags = match self.size {
            0 => SS_DISABLE,
            _ if self.holds(stack_pointer) => SS_ONSTACK,
            _ => 0,
        };
        self
    }
}

/// `siginfo_t`.
#[derive(FromBytes, IntoBytes, Immutable)]
#[repr(C)]
pub struct RawInfo {
    number: u32,
    errno: u32,
    code: i64,
    /// A fault's address, or the sender's pid and uid.
    origin: u64,
    status: i32,
    _rest: [u32; 25],
}

impl From<&SignalInfo> for RawInfo {
    fn from(info: &SignalInfo) -> Self {
        Self {
            number: info.number,
            code: i64::from(info.code as u32),
            origin: info.address as u64 | u64::from(info.uid) << 32 | u64::from(info.pid as u32),
            status: info.status,
            ..Self::new_zeroed()
        }
    }
}

/// `rt_sigframe`, up to the end of the last record that we write.
#[derive(FromBytes, IntoBytes, Immutable)]
#[repr(C)]
struct SignalFrame {
    info: RawInfo,
    _flags_and_link: [u64; 2],
    stack: AlternateStack,
    mask: SignalSet,
    _more_signals: [u64; 16],
    fault_address: usize,
    x: [usize; 31],
    sp: usize,
    pc: usize,
    pstate: usize,
    _alignment: u64,
    vectors_header: [u32; 2],
    vectors_status: u32,
    vectors_control: u32,
    q: [u128; 32],
    _terminator: [u64; 2],
}

pub(super) fn enter_handler(
    registers: &mut Registers,
    info: &SignalInfo,
    action: &Action,
) -> Result<()> {
    let me = task::current();
    let mut own = me.signals.lock();
    let (stack, mask, saved_mask) = (own.stack, own.mask, own.saved_mask.take());
    drop(own);

    let mut vectors = Vectors::default();
    vectors.save();
    let frame = SignalFrame {
        info: info.into(),
        stack: stack.seen_from(registers.sp),
        mask: saved_mask.unwrap_or(mask),
        fault_address: info.address,
        x: registers.x,
        sp: registers.sp,
        pc: registers.pc,
        pstate: registers.flags(),
        vectors_header: [VECTORS_MAGIC, VECTORS_SIZE],
        vectors_status: vectors.status,
        vectors_control: vectors.control,
        q: vectors.q,
        ..SignalFrame::new_zeroed()
    };
    let top = if action.has(SA_ONSTACK) && frame.stack.flags == 0 {
        stack.base.wrapping_add(stack.size)
    } else {
        registers.sp
    };
    // A frame record above it lets a backtrace go on into the interrupted code.
    let record = UserAddr(top.wrapping_sub(16) & !15);
    let address = UserAddr(record.0.wrapping_sub(FULL_SIZE));
    record.cast().write(&[registers.x[29], registers.x[30]])?;
    address.cast().write(&frame)?;

    registers.x[0] = info.number as usize;
    registers.x[1] = address.0;
    registers.x[2] = address.add(size_of::<RawInfo>()).0;
    registers.x[29] = record.0;
    registers.x[30] = if action.has(SA_RESTORER) {
        action.restorer
    } else {
        SIGNAL_RETURN
    };
    registers.sp = address.0;
    registers.pc = action.handler;

    let itself = if action.has(SA_NODEFER) {
        0
    } else {
        SignalSet::of(&[info.number]).0
    };
    set_mask(SignalSet(mask.0 | action.mask.0 | itself));
    Ok(())
}

/// Puts back what the handler's frame holds, with any changes that the handler has made to it.
pub fn return_from_handler(registers: &mut Registers) -> Result<()> {
    let frame: SignalFrame = UserAddr(registers.sp).cast().read()?;
    if frame.vectors_header != [VECTORS_MAGIC, VECTORS_SIZE] {
        return Err(Errno::EINVAL);
    }
    registers.x = frame.x;
    registers.sp = frame.sp;
    registers.pc = frame.pc;
    registers.set_flags(frame.pstate);
    let (q, status, control) = (frame.q, frame.vectors_status, frame.vectors_control);
    Vectors { q, status, control }.load();
    set_mask(frame.mask);
    Ok(())
}

/// The page that handlers return to. Linux has it in the vDSO.
pub fn return_page() -> Result<Area> {
    struct ReturnPage(Frame);
    impl Backing for ReturnPage {
        fn page(&self, _index: u64) -> Result<Frame> {
            Ok(self.0.clone())
        }

        fn name(&self) -> String {
            "[sigpage]".into()
        }
    }

    static PAGE: Once<Arc<dyn Backing>> = Once::new();
    let page = PAGE.try_call_once(|| {
        const MOV_X8: u32 = 0xd280_0008;
        const SVC_0: u32 = 0xd400_0001;
        let frame = Frame::zeroed()?;
        frame.write(0, [MOV_X8 | __NR_rt_sigreturn << 5, SVC_0].as_bytes());
        Result::<Arc<dyn Backing>>::Ok(Arc::new(ReturnPage(frame)))
    })?;
    Ok(Area {
        backing: Some(page.clone()),
        ..Area::anonymous(SIGNAL_RETURN..SIGNAL_RETURN + PAGE_SIZE, Access::Execute)
    })
}
