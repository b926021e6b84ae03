//! From the machine's hand-over to the first process. Linux: `init/main.c`.

use log::info;
use machine::{Board, BootError, Registers, SpinLock};

use crate::task::{self, Program};
use crate::{binder, drivers, fatal, fs, interrupt, printk, random, time, trace};

/// What `start_kernel` leaves for the first process.
static BOARD: SpinLock<Option<Board>> = SpinLock::new(None);

/// The value of `NAME=VALUE` on the kernel's command line, or "" for a bare `NAME`.
pub fn option<'a>(command_line: &'a str, name: &str) -> Option<&'a str> {
    let words = command_line.split_ascii_whitespace().rev();
    let mut options = words.map(|word| word.split_once('=').unwrap_or((word, "")));
    options.find_map(|(key, value)| (key == name).then_some(value))
}

/// Names a step of `docs/tour.md`, if the command line asks for that.
fn step(command_line: &str, number: u32, name: &str) {
    if option(command_line, "steps").is_some() {
        info!("step: {number:2} kernel/swapper: {name}");
    }
    trace::mark(&alloc::format!("I|0|step: {name}"));
}

/// The first CPU arrives here, with memory and the console ready.
///
/// Step 3. AOSP: `start_kernel`.
#[inline(never)]
pub fn start_kernel(board: Result<Board, BootError>) -> ! {
    let board = board.unwrap_or_else(|error| fatal!("{error}"));
    printk::init(option(board.command_line, "quiet").is_some());
    if option(board.command_line, "trace").is_some() {
        trace::start_at_boot();
    }
    step(board.command_line, 3, "start_kernel");
    let cpus = machine::cpu_count();
    info!(
        "Morula {}: {} MiB of memory, {cpus} CPU{}, GICv{}",
        env!("CARGO_PKG_VERSION"),
        board.ram.len() >> 20,
        if cpus == 1 { "" } else { "s" },
        board.gic_version,
    );
    if !board.command_line.is_empty() {
        info!("Kernel command line: {}", board.command_line);
    }
    random::init(&board.seed);
    time::init(board.rtc, option(board.command_line, "nohz") == Some("off"));
    interrupt::init(board.timer_irq);

    *BOARD.lock() = Some(board);
    task::spawn_first(kernel_init).unwrap_or_else(|_| fatal!("too little memory for a process"));
    for cpu in 1..cpus {
        if let Err(why) = machine::start_cpu(cpu) {
            log::error!("CPU {cpu} did not start: {why}");
        }
    }
    task::run_this_cpu()
}

/// Every other CPU arrives here.
pub fn start_secondary() -> ! {
    interrupt::init_this_cpu();
    task::run_this_cpu()
}

/// Process 1, while it is still in the kernel. When this returns, it is `/init`.
///
/// Step 4. AOSP: `kernel_init`, `run_init_process`.
#[inline(never)]
fn kernel_init(registers: &mut Registers) {
    let mut board = BOARD.lock().take().expect("`start_kernel` left it");
    step(board.command_line, 4, "kernel_init");
    drivers::init(&board);
    binder::init();
    fs::init(board.initrd.take());

    let path = option(board.command_line, "rdinit").unwrap_or("/init");
    info!("Run {path} as init process");
    let started = task::current().process.files.open_console().and_then(|()| {
        let mut program = Program::new(path.as_bytes());
        program.add_argument(path.as_bytes())?;
        program.add_variable(b"HOME=/")?;
        program.add_variable(b"TERM=linux")?;
        task::execute(program, registers)
    });
    if let Err(error) = started {
        fatal!("cannot run {path}: {error}");
    }
}
