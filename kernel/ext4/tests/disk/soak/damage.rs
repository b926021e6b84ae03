//! Disks with damaged metadata. None may cause a panic, and none that is refused may be written to.

use dice::Dice;
use ext4::BLOCK_SIZE;

use super::Run;
use crate::fake::{Fake, Image};
use crate::model::Tree;
use crate::session::{Habit, Session};
use crate::tools::OnHost;

/// A disk that was cut off, with orphans and a transaction in its journal.
struct Sample {
    image: Image,
    tree: Tree,
    /// The blocks that a mount reads.
    metadata: Vec<u32>,
}

impl Sample {
    fn new(blank: Image, habits: &[Habit], dice: &mut Dice) -> Self {
        let fake = Fake::new(blank);
        let mut disk = fake.mount().unwrap();
        let tree = Tree::read(&mut disk).unwrap();
        let mut session = Session::new(disk, tree, Dice(dice.any()), Habit::Anything);
        for &habit in habits {
            session.habit = habit;
            for _ in 0..200 {
                session.step().unwrap();
            }
        }
        session.disk.commit().unwrap();
        let probe = Fake::new(fake.image());
        probe.open().unwrap();
        let metadata = probe.0.borrow().read.clone();
        Self {
            image: fake.image(),
            tree: session.tree,
            metadata,
        }
    }

    /// Most of a block is zeros that mean nothing, so it aims near bytes that are not.
    fn damage(&self, image: &mut Image, dice: &mut Dice) {
        // The first to be read are the superblock, the descriptors and the journal.
        let among = *dice.pick(&[12, self.metadata.len(), self.metadata.len()]);
        let block = image.block_mut(self.metadata[dice.below(among)]);
        let used = Vec::from_iter((0..BLOCK_SIZE).filter(|&at| block[at] != 0).chain([0]));
        let start = dice.pick(&used) / 16 * 16;
        match dice.below(20) {
            0 => block.fill(*dice.pick(&[0, 0xff])),
            _ => dice.scribble(&mut block[start..start + 16]),
        }
    }
}

/// Uses a disk as if it still held `tree`. After the first failure it must write nothing.
fn carry_on(fake: &Fake, mut session: Session) -> bool {
    _ = Tree::read(&mut session.disk);
    let mut requests_at_failure = None;
    for _ in 0..60 {
        if session.disk.failure().is_some() {
            requests_at_failure.get_or_insert(fake.requests());
        }
        _ = session.step();
    }
    _ = session.close_all();
    let stopped = session.disk.stop_writing();
    assert_eq!(stopped.is_err(), session.disk.failure().is_some());
    assert!(requests_at_failure.is_none_or(|requests| requests == fake.requests()));
    stopped.is_ok()
}

#[test]
fn no_content_of_a_disk_causes_a_panic() {
    let run = Run::new();
    let (mut dice, rounds) = (run.dice(), run.rounds(1000, 100_000));
    let blank = OnHost::made_by_mke2fs("", "-g 512 -N 128").image();
    let sample = Sample::new(blank, &[Habit::Anything], &mut dice);
    let mut refused = 0;
    for _ in 0..rounds {
        let mut image = sample.image.clone();
        (0..=dice.below(3)).for_each(|_| sample.damage(&mut image, &mut dice));
        let fake = Fake::new(image);
        let Ok(mut disk) = fake.open() else {
            assert_eq!(fake.requests(), 0);
            refused += 1;
            continue;
        };
        if disk.start_writing().is_ok() {
            let (tree, dice) = (sample.tree.clone(), Dice(dice.any()));
            carry_on(&fake, Session::new(disk, tree, dice, Habit::Anything));
        }
    }
    assert!(
        (rounds / 10..rounds * 9 / 10).contains(&refused),
        "{refused}"
    );
    run.report(&format!("{rounds} disks, {refused} refused"));
}

/// This gets past the check at the mount. The sample has more metadata than the cache can hold.
#[test]
fn damage_while_it_is_mounted_stops_all_writing() {
    let run = Run::new();
    let (mut dice, rounds) = (run.dice(), run.rounds(100, 10_000));
    let blank = OnHost::made_by_mke2fs("", "-g 512 -N 640").image();
    let habits = [Habit::Building, Habit::Building, Habit::Anything];
    let sample = Sample::new(blank, &habits, &mut dice);
    let mut noticed = 0;
    for _ in 0..rounds {
        let fake = Fake::new(sample.image.clone());
        let disk = fake.mount().unwrap();
        (0..=dice.below(30)).for_each(|_| sample.damage(&mut fake.0.borrow_mut().image, &mut dice));
        let session = Session::new(disk, sample.tree.clone(), Dice(dice.any()), Habit::Anything);
        noticed += usize::from(!carry_on(&fake, session));
    }
    assert!(noticed > rounds / 10, "{noticed}");
    run.report(&format!("{rounds} disks, {noticed} noticed"));
}
