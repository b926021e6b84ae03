//! Ways to keep memory in use that leave the taker few pages of its own. Each goes on until it is
//! killed.

use alloc::string::String;

use linux_raw_sys::net::SOCK_DGRAM;
use sys::process;

use crate::calls::*;

const MIB: usize = 1 << 20;

cases!(
    memfd,
    allocated_memfd,
    given_memfd,
    memfds_in_flight,
    memfds_only_mapped,
    shared_memory,
    page_tables,
    descriptor_tables,
    empty_shared_mappings,
    binder_windows,
    small_things,
);

pub fn run(arguments: &[String]) -> sys::Result<i32> {
    let kind = arguments.first().ok_or(Errno::EINVAL)?;
    let (_, hog) = CASES
        .iter()
        .find(|case| case.0 == kind)
        .ok_or(Errno::EINVAL)?;
    hog();
    Ok(1)
}

/// Fills a memfd with so many KiB, leaves it to a child that sleeps, and prints the child's pid.
pub fn hold(arguments: &[String]) -> sys::Result<i32> {
    let kb = arguments
        .first()
        .and_then(|word| word.parse::<usize>().ok());
    fill(new_memfd(), kb.ok_or(Errno::EINVAL)? << 10);
    sys::println!("{}", spawn(|| sleep_for_good()));
    Ok(0)
}

fn new_memfd() -> usize {
    must!(__NR_memfd_create, c"hog", 0)
}

fn fill(file: usize, size: usize) -> usize {
    (0..size / PAGE).for_each(|_| write(file, &[1; PAGE]));
    file
}

fn memfd() {
    fill(new_memfd(), 400 * MIB);
}

fn allocated_memfd() {
    let file = new_memfd();
    let mut step = 8 * MIB;
    // A step that is larger than all free memory is refused at once.
    for start in (0..).step_by(step) {
        step >>= u32::from(call!(__NR_fallocate, file, 0, start, step).is_err());
    }
}

/// Its input is a here-document, which is a memfd that another user has made.
fn given_memfd() {
    fill(0, 400 * MIB);
}

fn memfds_in_flight() {
    let [sender, _receiver] = socket_pair(SOCK_DGRAM);
    loop {
        let file = fill(new_memfd(), MIB);
        crate::sockets::pass(sender, file).unwrap();
        close(file);
    }
}

fn memfds_only_mapped() {
    loop {
        let file = fill(new_memfd(), MIB);
        must!(__NR_mmap, 0, PAGE, PROT_NONE, MAP_PRIVATE, file, 0);
        close(file);
    }
}

/// Touches one page in each `stride` bytes, and has the kernel take it out of the page table.
fn touch_and_let_go(sharing: u32, stride: usize) {
    let memory = map(200_000 * stride, sharing | MAP_ANONYMOUS | MAP_NORESERVE);
    for page in (memory..).step_by(stride) {
        poke(page, 1);
        must!(__NR_madvise, page, PAGE, MADV_DONTNEED);
    }
}

fn shared_memory() {
    touch_and_let_go(MAP_SHARED, PAGE);
}

fn page_tables() {
    touch_and_let_go(MAP_PRIVATE, 2 * MIB);
}

fn sleep_for_good() -> ! {
    loop {
        _ = call!(__NR_ppoll, 0, 0, 0, 0, 8);
    }
}

/// Starts children one by one that each do `take`, up to the first that is killed.
fn in_many_children(take: fn()) {
    let killed = core::iter::repeat_with(|| {
        let [ready, tell] = pipe(0);
        spawn(|| {
            take();
            write(tell, b"+");
            sleep_for_good();
        });
        close(tell);
        poll(ready, POLLIN, 100);
        close(ready);
        call!(__NR_wait4, -1, 0, WNOHANG, 0).is_ok_and(|pid| pid > 0)
    });
    killed.take_while(|&killed| !killed).for_each(drop);
    must!(__NR_kill, -1, SIGKILL);
    must!(__NR_kill, process::id(), SIGKILL);
}

fn descriptor_tables() {
    process::set_limit(RLIMIT_NOFILE, 32_768, 32_768).unwrap();
    in_many_children(|| _ = call!(__NR_dup3, 0, 32_767, 0));
}

/// Each has an inode, and no page.
fn empty_shared_mappings() {
    in_many_children(|| (0..2000).for_each(|_| _ = map(PAGE, MAP_SHARED | MAP_ANONYMOUS)));
}

/// The window of a closed connection lives on in its mapping.
fn binder_windows() {
    loop {
        let binder = open(c"/dev/binder", O_RDWR);
        let window = must!(__NR_mmap, 0, MIB, PROT_READ, MAP_PRIVATE, binder, 0);
        close(binder);
        (window..window + MIB)
            .step_by(PAGE)
            .for_each(|page| _ = peek(page));
        must!(__NR_madvise, window, MIB, MADV_DONTNEED);
    }
}

/// As much as a user's limits allow of socket buffers, pipes and kernel stacks.
fn small_things() {
    process::set_limit(RLIMIT_NOFILE, 32_768, 32_768).unwrap();
    (0..60).for_each(|_| _ = fill(socket_pair(SOCK_DGRAM)[0], 30 * PAGE));
    (0..250).for_each(|_| _ = spawn(|| ()));
    (0..1900).for_each(|_| write(pipe(0)[1], b"+"));
}
