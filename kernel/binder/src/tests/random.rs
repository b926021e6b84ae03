//! Seeded random operations, sensible and not. Whatever happens, no waiting thread misses its work,
//! and when all have closed nothing is left.

use std::collections::BTreeSet;

use dice::Dice;

use super::*;
use crate::Statistics;
use crate::thread::Waiting;

fn any_object(dice: &mut Dice) -> FlatObject {
    let own = node(dice.below(4) as u64);
    match dice.below(12) {
        0..6 => own,
        6 => FlatObject {
            kind: BINDER_TYPE_WEAK_BINDER,
            ..own
        },
        7 | 8 => other(BINDER_TYPE_HANDLE, dice.below(3) as u32),
        9 => other(BINDER_TYPE_WEAK_HANDLE, dice.below(3) as u32),
        _ => other(BINDER_TYPE_FD, 1),
    }
}

#[derive(Default)]
struct Game {
    world: World,
    threads: Vec<Thread>,
    buffers: Vec<(ProcessId, u64)>,
    seen: BTreeSet<u32>,
}

impl Game {
    fn close(&mut self, process: ProcessId) {
        self.world.driver.close(process);
        self.threads.retain(|other| other.process != process);
        self.buffers.retain(|&(owner, _)| owner != process);
    }

    fn read(&mut self, thread: &Thread, dice: &mut Dice) {
        let room = *dice.pick(&[256, 256, 256, 72, 50, 4]);
        for event in self.world.read_once(thread, room, !dice.one_in(4)) {
            self.seen.insert(event.code);
            let (driver, process) = (&mut self.world.driver, thread.process);
            match event.code {
                _ if dice.one_in(20) => {}
                BR_TRANSACTION | BR_REPLY => self.buffers.push((process, event.data.buffer)),
                BR_INCREFS => driver.confirm(process, BC_INCREFS_DONE, event.object),
                BR_ACQUIRE => driver.confirm(process, BC_ACQUIRE_DONE, event.object),
                BR_DEAD_BINDER => driver.death_is_done(process, event.object.ptr),
                BR_SPAWN_LOOPER => driver.set_max_threads(process, 0),
                _ => {}
            }
        }
    }

    fn send(&mut self, thread: &Thread, handle: Option<u32>, dice: &mut Dice) {
        self.world.driver.stop_waiting(thread.id);
        let data = (
            handle,
            *dice.pick(&[0, 0, TF_ONE_WAY]),
            *dice.pick(&[0, 5, 100, 3000]),
        );
        let objects = Vec::from_iter((0..dice.below(3)).map(|_| any_object(dice)));
        let victim = dice.pick(&self.threads).process;
        let kills = victim != thread.process && dice.one_in(40);
        let copies = !dice.one_in(20);
        self.world.send_while(thread, data, &objects, |world| {
            if kills {
                world.driver.close(victim);
            }
            copies
        });
        if kills {
            self.close(victim);
        }
    }

    fn step(&mut self, dice: &mut Dice) {
        if self.threads.len() < 4 {
            let new = self.world.process(*dice.pick(&[4096, 65_536]));
            let driver = &mut self.world.driver;
            let _ = driver.become_manager(new.process, 1000, &node(0));
            driver.set_max_threads(new.process, 1);
            return self.threads.push(new);
        }
        let thread = dice.pick(&self.threads).clone();
        let (driver, process, handle) =
            (&mut self.world.driver, thread.process, dice.below(4) as u32);
        let watch = HandleCookie {
            handle,
            cookie: dice.below(2) as u64,
        };
        let mut others = self.threads.iter().filter(|other| other.id != thread.id);
        let has_sibling = others.any(|other| other.process == process);
        match dice.below(200) {
            0..70 => self.read(&thread, dice),
            70..110 => self.send(&thread, Some(handle), dice),
            110..130 => self.send(&thread, None, dice),
            130..150 if !self.buffers.is_empty() => {
                let (process, address) = self.buffers.swap_remove(dice.below(self.buffers.len()));
                driver.free_buffer(process, address);
            }
            150..152 => driver.free_buffer(process, MAPPED_AT + 8 * dice.below(8) as u64),
            152..175 => {
                let command =
                    *dice.pick(&[BC_ACQUIRE, BC_ACQUIRE, BC_INCREFS, BC_RELEASE, BC_DECREFS]);
                let _ = driver.count(process, command, handle);
            }
            175..187 => driver.watch(process, watch).unwrap(),
            187..193 => driver.unwatch(process, watch),
            193..196 if self.threads.len() < 8 => self.threads.push(self.world.thread(process)),
            196..198 if has_sibling => {
                driver.remove_thread(thread.id);
                self.threads.retain(|other| other.id != thread.id);
            }
            198 => self.close(process),
            _ => driver.stop_waiting(thread.id),
        }
    }

    fn check_that_no_wake_up_is_lost(&mut self) {
        for thread in &self.threads {
            let is_woken = |other: &Thread| other.process == thread.process && other.woken.get();
            let is_covered = match self.world.driver.threads[thread.id].waiting {
                Waiting::No => true,
                Waiting::ForReply => false,
                Waiting::ForAnything => self.threads.iter().any(is_woken),
            };
            assert!(is_covered || !self.world.driver.poll(thread.id));
        }
    }
}

#[test]
fn nothing_leaks_and_no_wake_up_is_lost() {
    let mut seen = BTreeSet::new();
    for seed in 0..200 {
        println!("seed {seed}");
        let (mut game, mut dice) = (Game::default(), Dice(seed));
        for _ in 0..1500 {
            game.step(&mut dice);
            game.check_that_no_wake_up_is_lost();
        }
        while let Some(thread) = game.threads.last() {
            game.close(thread.process);
        }
        while game.world.driver.take_trash().is_some() {}
        assert_eq!(game.world.driver.statistics(), Statistics::default());
        assert_eq!(Rc::strong_count(&game.world.file), 1);
        seen.append(&mut game.seen);
    }
    assert_eq!(
        seen.len(),
        12,
        "each kind of return must have come up: {seen:x?}"
    );
}
