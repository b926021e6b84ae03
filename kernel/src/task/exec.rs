//! Replaces a process's program. Linux: `fs/exec.c`.
//!
//! The new address space is built on the side, so that a failure leaves the caller as it was. The
//! program starts with this on its stack (System V ABI):
//!
//! ```text
//! sp ─▶ argc │ argv…, 0 │ envp…, 0 │ auxiliary pairs…, 0, 0 │ 16 random bytes │ the strings
//! ```

use alloc::sync::Arc;
use alloc::vec::Vec;
use core::mem;
use core::sync::atomic::Ordering::{Relaxed, SeqCst};

use formats::elf::Segment;
use linux_raw_sys::auxvec::*;
use machine::{Access, Context, PAGE_SIZE, Registers, SpinLock, Vectors};

use super::elf::{self, Loaded};
use super::table::TABLE;
use super::{Credentials, Thread, current, scheduler};
use crate::errno::{Errno, Result};
use crate::fs::{self, FileRef};
use crate::memory::{AddressSpace, Area, Place, STACK};
use crate::trace::{self, Event, Group, Text};
use crate::{random, signal};

/// The most that arguments and environment may take together.
pub const MAX_STRINGS: usize = 128 * 1024;
const MAX_INTERPRETERS: usize = 4;
const PROGRAM_BASE: usize = 0x55_0000_0000;
const LINKER_BASE: usize = 0x70_0000_0000;
/// `HWCAP_FP` and `HWCAP_ASIMD`, which every arm64 CPU has.
const HARDWARE: usize = 0b11;

/// What to run. Each string ends with NUL.
pub struct Program {
    path: Vec<u8>,
    arguments: Vec<u8>,
    environment: Vec<u8>,
}

impl Program {
    pub fn new(path: &[u8]) -> Self {
        Self {
            path: path.into(),
            arguments: Vec::new(),
            environment: Vec::new(),
        }
    }

    pub fn add_argument(&mut self, text: &[u8]) -> Result<()> {
        append(&mut self.arguments, text, self.environment.len())
    }

    pub fn add_variable(&mut self, text: &[u8]) -> Result<()> {
        append(&mut self.environment, text, self.arguments.len())
    }

    /// Follows `#!` lines until it has a binary. Linux: `load_script`.
    fn open(&mut self) -> Result<FileRef> {
        for _ in 0..=MAX_INTERPRETERS {
            let file = fs::open_executable(&self.path)?;
            let mut start = [0; 256];
            file.read_at(0, &mut start)?;
            let Some(line) = start.strip_prefix(b"#!") else {
                return Ok(file);
            };
            let mut lines = line.split(|byte| b"\n\0".contains(byte));
            let line = lines.next().unwrap_or(&[]).trim_ascii();
            let end = line.iter().position(u8::is_ascii_whitespace);
            let (interpreter, option) = line.split_at(end.unwrap_or(line.len()));
            if interpreter.is_empty() {
                return Err(Errno::ENOEXEC);
            }
            // `script a b` becomes `interpreter option script a b`.
            let script = mem::replace(&mut self.path, interpreter.into());
            let old = mem::take(&mut self.arguments);
            let words = [interpreter, option.trim_ascii(), &script];
            let words = words.into_iter().filter(|word| !word.is_empty());
            for word in words.chain(strings(&old).skip(1)) {
                self.add_argument(word)?;
            }
        }
        Err(Errno::ELOOP)
    }
}

fn append(strings: &mut Vec<u8>, text: &[u8], others: usize) -> Result<()> {
    if strings.len() + others + text.len() >= MAX_STRINGS {
        return Err(Errno::E2BIG);
    }
    strings.try_reserve(text.len() + 1)?;
    strings.extend(text.iter().chain(&[0]));
    Ok(())
}

fn strings(block: &[u8]) -> impl Iterator<Item = &[u8]> {
    let with_nul = block.split_inclusive(|&byte| byte == 0);
    with_nul.map(|string| &string[..string.len() - 1])
}

/// Runs `program` in place of the caller's, from the next return to user mode.
/// Linux: `bprm_execve` and `begin_new_exec`.
#[inline(never)]
pub fn execute(mut program: Program, registers: &mut Registers) -> Result<()> {
    // A script runs under its own name, so this is taken before `open` changes the path.
    let name = program.path.rsplit(|&byte| byte == b'/').next();
    let name = Vec::from(name.unwrap_or_default());
    let file = program.open()?;
    if program.arguments.is_empty() {
        // Programs take `argv[0]` for granted, and would read their environment in its place.
        program.add_argument(b"")?;
    }
    let me = current();
    let (owner, group) = file.inode.lent_ids();
    let who = me.credentials().after_exec(owner, group);
    let Image { space, fresh } = build(&file, &program, &who)?;

    let process = &me.process;
    // Only a first thread can have the process's number, so any other needs a successor.
    let successor = (me.tid != process.pid).then(|| Context::new(&fresh, 0, Some(&space.table)));
    let successor = successor.transpose()?;
    end_other_threads(&me)?;

    // There is no way back from here, so nothing below may fail. The CPU leaves the old page
    // table before that is freed.
    Context::use_page_table(Some(&space.table));
    let memory = Arc::new(SpinLock::new(space));
    let old_memory = process.memory.lock().replace(memory);
    let old_file = process.executable.lock().replace(file);
    drop((old_memory, old_file));
    process.files.close_on_exec();
    // These three hold addresses in the old program.
    process.state.lock().signals.forget_handlers();
    me.signals.lock().stack = Default::default();
    me.clear_on_exit.store(0, Relaxed);
    me.set_credentials(who);
    me.set_name(&name);
    trace::record(Group::Sched, || Event::Exec(Text::new(&program.path)));
    *registers = fresh;
    clear_other_registers(registers);
    // A parent may wait for this in `vfork`.
    process.has_executed.store(true, SeqCst);
    process.changed.wake_all();

    if let Some(context) = successor {
        hand_over(&me.to_arc(), context);
    }
    Ok(())
}

fn clear_other_registers(_: &mut Registers) {
    Vectors::default().load();
    machine::set_thread_pointer(0);
}

/// A program that is ready to run.
struct Image {
    space: AddressSpace,
    /// The registers to start with.
    fresh: Registers,
}

/// Linux: `load_elf_binary`.
fn build(file: &FileRef, program: &Program, who: &Credentials) -> Result<Image> {
    let mut space = AddressSpace::new()?;
    let loaded = elf::load(file, &mut space, PROGRAM_BASE)?;
    let linker = match &loaded.interpreter {
        Some(path) => {
            let linker = fs::open_executable(path)?;
            Some(elf::load(&linker, &mut space, LINKER_BASE)?)
        }
        None => None,
    };
    let heap = loaded.end.next_multiple_of(PAGE_SIZE);
    space.heap = heap..heap;
    space.map(signal::return_page()?, Place::Over)?;
    space.map(Area::anonymous(STACK, Access::Write), Place::Over)?;

    let mut fresh = Registers::default();
    // A dynamic linker runs first. It finds the program through the auxiliary vector.
    fresh.pc = linker.as_ref().unwrap_or(&loaded).entry;
    let linker_base = linker.map_or(0, |linker| linker.bias);
    fresh.sp = fill_stack(&mut space, program, &loaded, linker_base, who)?;
    Ok(Image { space, fresh })
}

/// Returns the stack pointer. Linux: `create_elf_tables`.
fn fill_stack(
    space: &mut AddressSpace,
    program: &Program,
    elf: &Loaded,
    linker: usize,
    who: &Credentials,
) -> Result<usize> {
    let mut top = STACK.end - 8;
    let mut push = |bytes: &[u8]| {
        top -= bytes.len();
        space.write(top, bytes).map(|()| top..top + bytes.len())
    };
    let mut seed = [0; 16];
    random::fill(&mut seed);
    let path = push(&program.path)?;
    let environment = push(&program.environment)?;
    let arguments = push(&program.arguments)?;
    let seed = push(&seed)?;

    // This tells a C library not to trust the environment.
    let is_secure = who.uid.effective != who.uid.real || who.gid.effective != who.gid.real;
    let auxiliary = [
        (AT_PHDR, elf.segments_address),
        (AT_PHENT, size_of::<Segment>()),
        (AT_PHNUM, elf.segment_count),
        (AT_PAGESZ, PAGE_SIZE),
        (AT_BASE, linker),
        (AT_ENTRY, elf.entry),
        (AT_UID, who.uid.real as usize),
        (AT_EUID, who.uid.effective as usize),
        (AT_GID, who.gid.real as usize),
        (AT_EGID, who.gid.effective as usize),
        (AT_HWCAP, HARDWARE),
        (AT_CLKTCK, 100),
        (AT_SECURE, is_secure.into()),
        (AT_RANDOM, seed.start),
        (AT_EXECFN, path.start),
        (AT_NULL, 0),
    ];
    let pairs = auxiliary.map(|(key, value)| [key as usize, value]);
    let words = || {
        core::iter::once(strings(&program.arguments).count())
            .chain(pointers(&program.arguments, arguments.start))
            .chain(pointers(&program.environment, environment.start))
            .chain(pairs.iter().flatten().copied())
    };
    let stack_pointer = (seed.start - 8 * words().count()) & !15;
    for (index, word) in words().enumerate() {
        space.write(stack_pointer + 8 * index, &word.to_le_bytes())?;
    }
    let end = stack_pointer + 8 * words().count();
    space.auxiliary_vector = end - 16 * auxiliary.len()..end;
    space.arguments = arguments;
    space.environment = environment;
    Ok(stack_pointer)
}

/// The addresses of the strings of a block that lies at `start`, and a null pointer.
fn pointers(block: &[u8], start: usize) -> impl Iterator<Item = usize> {
    let advance =
        |next: &mut usize, string: &[u8]| Some(mem::replace(next, *next + string.len() + 1));
    strings(block).scan(start, advance).chain([0])
}

/// Their code is about to vanish, so they must have left first. Linux: `de_thread`.
fn end_other_threads(me: &Thread) -> Result<()> {
    let process = &me.process;
    let state = process.state.lock();
    // Of two threads that get here at once, the first dooms the second.
    if me.must_exit() {
        return Err(Errno::EINTR);
    }
    let others = state.live_threads().filter(|thread| thread.tid != me.tid);
    others.for_each(Thread::doom);
    drop(state);
    let has_others = || process.state.lock().live_threads().nth(1).is_some();
    let is_alone = || (!has_others()).then_some(());
    process.changed.wait_unless_killed("exec", None, is_alone)
}

/// Puts a new first thread in the place of the one that has exited, and dooms the caller.
fn hand_over(me: &Arc<Thread>, context: Context) {
    let process = &me.process;
    let leader = Thread::new(process.pid, process.clone(), context, Some(me));
    let leader = Arc::new(leader.starting_with(clear_other_registers));
    let mut table = TABLE.lock();
    let mut state = process.state.lock();
    if !me.must_exit() {
        let _old = table.remove_thread(process.pid);
        table.add_thread(leader.clone());
        state.threads.add(leader.clone());
        me.doom();
        scheduler::make_ready(leader);
    }
}
