//! Random system calls, and damaged programs for `execve`.

use alloc::string::String;
use alloc::vec::Vec;

use dice::Dice;
use sys::abi::*;
use sys::fd::{Fd, OwnedFd};
use sys::fs::{self, File};
use sys::net::{Kind, Socket};
use sys::signal::{self, Action, Signal};
use sys::{Errno, process};
use zerocopy::IntoBytes;

use crate::arguments::{Maker, Word};
use crate::{Abuse, HOME, Tally, on_two_threads};

/// How many calls a worker's thread makes, before it leaves all that it holds to `exit`.
const LIFE: usize = 4000;

/// A program that exits: the ELF header, one segment, and `mov x8, #93; svc #0`.
const PROGRAM: [u64; 16] = [
    0x0001_0102_464c_457f,
    0,
    0x1_00b7_0002,
    0x40_0078,
    64,
    0,
    0x38_0040_0000_0000,
    1,
    0x5_0000_0001,
    0,
    0x40_0000,
    0x40_0000,
    128,
    128,
    0x1000,
    0xd400_0001_d280_0ba8,
];

struct Call {
    number: u32,
    name: &'static str,
    words: Vec<Word>,
    makes: Option<&'static str>,
}

pub struct Calls(Vec<Call>);

impl Calls {
    pub fn new() -> Self {
        let parse = |line: &'static str| {
            let (line, makes) = line
                .split_once(" >")
                .map_or((line, None), |(line, kind)| (line, Some(kind)));
            let mut words = line.split(' ');
            let (number, name) = (words.next()?.parse().ok()?, words.next()?);
            Some(Call {
                number,
                name,
                words: Word::parse_all(&mut words),
                makes,
            })
        };
        Self(
            include_str!("calls.txt")
                .lines()
                .filter_map(parse)
                .collect(),
        )
    }

    fn one(&self, maker: &mut Maker, tally: Tally, is_child: bool) {
        let index = maker.dice.below(self.0.len());
        let call = &self.0[index];
        // This one only waits for the timer, so it is rare.
        let is_rare = call.number == __NR_rt_sigsuspend && !maker.dice.one_in(8);
        if call.name.starts_with('.') || is_rare || (is_child && call.number == __NR_clone) {
            return;
        }

        let mut arguments = maker.arguments(&call.words);
        if call.number == __NR_clone {
            arguments[0] &= !(CLONE_VM as usize);
        }
        // SAFETY: it is not. Nonsense may wreck this process, which is then replaced.
        let result = unsafe { sys::raw::syscall(call.number, arguments) };
        match (call.number, result) {
            (sys::abi::__NR_clone, Ok(0)) => self.live_briefly(maker, tally),
            (sys::abi::__NR_listen, Ok(_)) => maker.remember("listener", arguments[0]),
            (sys::abi::__NR_socketpair, Ok(_)) => {
                // SAFETY: the kernel has just written them there.
                let pair = unsafe { (arguments[3] as *const [u32; 2]).read_unaligned() };
                pair.into_iter()
                    .for_each(|fd| maker.remember("socket", fd as usize));
            }
            (_, Ok(fd)) => call
                .makes
                .into_iter()
                .for_each(|kind| maker.remember(kind, fd)),
            _ => {}
        }
        tally.note(
            index,
            result.is_ok() || (call.number, result) == (__NR_rt_sigsuspend, Err(Errno::EINTR)),
        );
    }

    /// A child shares its parent's files for some calls, and then makes one that does not return.
    fn live_briefly(&self, maker: &mut Maker, tally: Tally) -> ! {
        maker.dice = Dice(!maker.dice.any());
        interrupt_often();
        (0..maker.dice.below(40)).for_each(|_| self.one(maker, tally, true));
        let endings = || {
            self.0
                .iter()
                .enumerate()
                .filter(|(_, call)| call.name.starts_with('.'))
        };
        let (index, call) = endings()
            .nth(maker.dice.below(endings().count()))
            .expect("it is among them");
        let mut program = PROGRAM;
        (0..maker.dice.below(4))
            .for_each(|_| maker.dice.scribble(&mut program.as_mut_bytes()[..120]));
        let name = c"program".as_ptr() as usize;
        // SAFETY: the name is a C string.
        if let Ok(fd) = unsafe { sys::raw::syscall(__NR_memfd_create, [name, 0]) } {
            _ = Fd(fd as i32)
                .write(program.as_bytes())
                .and(Fd(fd as i32).duplicate_to(Fd(63)));
        }
        tally.note(index, true);
        // SAFETY: as above.
        _ = unsafe { sys::raw::syscall(call.number, maker.arguments(&call.words)) };
        tally.retract(index);
        process::exit(1)
    }
}

/// Sets up what chance seldom does: a folder with names free and taken, and clients that wait.
fn tidy_up(maker: &mut Maker) -> sys::Result<()> {
    let folder = alloc::format!("{HOME}/{}", maker.dice.below(16));
    fs::umask(0);
    fs::set_current_dir(HOME)?;
    _ = fs::set_permissions(&folder, 0o777).and(fs::remove_dir_all(&folder));
    fs::create_dir_all(&alloc::format!("{folder}/d"), 0o777).and(fs::set_current_dir(&folder))?;
    fs::write("a", "text")?;
    let listener = Socket::bind("sa", Kind::Stream)?;
    listener.listen(8)?;
    let keep = |fd: OwnedFd| fd.into_raw_fd() as usize;
    for _ in 0..2 {
        maker.remember("socket", keep(Socket::connect("sa", Kind::Stream)?.into()));
    }
    maker.remember("listener", keep(listener.into()));
    maker.remember("file", keep(File::open(".")?.into()));
    Ok(())
}

/// Sends `SIGALRM` every 2 ms, which ends the calls that wait.
fn interrupt_often() {
    let often = [0_usize, 2000, 0, 2000];
    // SAFETY: it reads an `itimerval`.
    _ = unsafe { sys::raw::syscall(__NR_setitimer, [0, often.as_ptr() as usize, 0]) };
}

impl Abuse for Calls {
    fn names(&self) -> Vec<String> {
        self.0
            .iter()
            .map(|call| call.name.trim_start_matches('.').into())
            .collect()
    }

    fn work(&'static self, dice: Dice, tally: Tally) {
        _ = signal::set_action(Signal::ALRM, Action::Note)
            .and(signal::set_action(Signal::PIPE, Action::Ignore));

        interrupt_often();
        on_two_threads(dice, move |dice| {
            let mut maker = Maker::new(dice);
            for step in 0..LIFE {
                if step % 200 == 0 {
                    _ = tidy_up(&mut maker);
                }
                self.one(&mut maker, tally, false);
            }
            process::exit(0);
        });
    }

    fn patience(&self) -> u32 {
        10
    }
}
