//! Power cuts during random operations, mounts and unmounts.
//!
//! After each, the disk must be as it was after *some* operation, no earlier than the last commit.
//! Only bytes that were being written over may be newer. One cut of each session starts the next,
//! so that replays are cut off too.

use dice::Dice;

use super::Run;
use crate::fake::{Fake, Image, Request, SECTOR};
use crate::model::Tree;
use crate::session::{Habit, Session};
use crate::tools::OnHost;

const CUTS_PER_SESSION: usize = 20;
/// After so many a new disk is taken.
const SESSIONS_PER_DISK: usize = 5;

/// The state after an operation.
struct Moment {
    tree: Tree,
    /// How many requests the disk had had by then.
    requests: usize,
    is_durable: bool,
}

/// All that one mount did.
struct History {
    before: Image,
    log: Vec<Request>,
    moments: Vec<Moment>,
}

impl History {
    fn record(before: Image, habit: Habit, dice: &mut Dice) -> Self {
        let fake = Fake::new(before.clone());
        let mut disk = fake.mount().unwrap();
        let tree = Tree::read(&mut disk).unwrap();
        let mut session = Session::new(disk, tree.clone(), Dice(dice.any()), habit);
        let mut moments = vec![Moment {
            tree,
            requests: 0,
            is_durable: true,
        }];
        let mut note = |session: &Session, is_durable| {
            moments.push(Moment {
                tree: session.tree.clone(),
                requests: fake.requests(),
                is_durable,
            });
        };
        for _ in 0..if habit == Habit::Filling { 1300 } else { 300 } {
            let is_durable = session.step().unwrap();
            note(&session, is_durable);
        }
        assert!(
            Tree::read(&mut session.disk)
                .unwrap()
                .is_same(&session.tree)
        );
        session.disk.stop_writing().unwrap();
        note(&session, true);
        let log = fake.0.borrow().log.clone();
        Self {
            before,
            log,
            moments,
        }
    }

    /// Half of the cuts come just before a flush, when the most is at stake.
    fn pick_point(&self, dice: &mut Dice) -> usize {
        let is_flush = |&point: &usize| matches!(self.log[point], Request::Flush);
        let flushes = Vec::from_iter((0..self.log.len()).filter(is_flush));
        let choices = [*dice.pick(&flushes), dice.below(self.log.len() + 1)];
        *dice.pick(&choices)
    }

    /// The states that a cut may leave: from the last commit to the operation that it interrupts.
    fn possible_at(&self, point: usize) -> &[Moment] {
        let done = self
            .moments
            .partition_point(|moment| moment.requests <= point);
        let durable = self.moments[..done]
            .iter()
            .rposition(|moment| moment.is_durable);
        &self.moments[durable.unwrap()..self.moments.len().min(done + 1)]
    }
}

/// Whether `found` is the first of these states, with perhaps some sectors from later ones.
fn stems_from(found: &Tree, moments: &[Moment]) -> bool {
    let has_known_bytes = |number: &u32, index: &u32, page: &[u8]| {
        let version = |moment: &Moment| moment.tree.nodes.get(number)?.pages.get(index).cloned();
        (0..page.len()).step_by(SECTOR).all(|start| {
            // The file ends with the first state that lacks it. Its number may then be another's.
            let alive = moments
                .iter()
                .take_while(|at| at.tree.nodes.contains_key(number));
            let sector = start..start + SECTOR;
            (alive.filter_map(version)).any(|known| known[sector.clone()] == page[sector.clone()])
        })
    };
    found.is_shaped_like(&moments[0].tree)
        && found.nodes.iter().all(|(number, node)| {
            let mut pages = node.pages.iter();
            pages.all(|(index, page)| has_known_bytes(number, index, &**page))
        })
}

/// Replays a disk and reads it. Then e2fsck and debugfs judge that, or a replay of their own.
fn judge(image: &Image, possible: &[Moment], lets_e2fsck_replay: bool) {
    let fake = Fake::new(image.clone());
    let mut disk = fake.mount().unwrap();
    let found = Tree::read(&mut disk).unwrap();
    let is_possible = (0..possible.len()).any(|first| stems_from(&found, &possible[first..]));
    assert!(is_possible, "the disk has lost or mixed up something");
    disk.stop_writing().unwrap();

    let host = if lets_e2fsck_replay {
        let host = OnHost::new(image);
        host.replay();
        host
    } else {
        OnHost::new(&fake.image())
    };
    host.assert_clean();
    host.assert_holds(&found);
}

#[test]
fn no_cut_damages_the_disk_or_loses_what_was_synced() {
    const HABITS: [Habit; 4] = [
        Habit::Anything,
        Habit::Anything,
        Habit::Filling,
        Habit::Building,
    ];
    let run = Run::new();
    let (mut dice, sessions) = (run.dice(), run.rounds(80, 10_000) / CUTS_PER_SESSION);
    // The first has four groups, and a journal that spans three of them.
    let small_groups = OnHost::made_by_mke2fs("", "-g 512 -N 320").image();
    let blank = [small_groups, Image::formatted(8)];
    let mut image = blank[0].clone();
    for session in 0..sessions {
        if session % SESSIONS_PER_DISK == 0 {
            image = blank[session / SESSIONS_PER_DISK % 2].clone();
        }
        let history = History::record(image.clone(), HABITS[session % 4], &mut dice);
        for cut in 0..CUTS_PER_SESSION {
            let point = history.pick_point(&mut dice);
            image = history.before.after_cut(&history.log[..point], &mut dice);
            judge(&image, history.possible_at(point), cut % 2 == 0);
        }
    }
    run.report(&format!("{} cuts", sessions * CUTS_PER_SESSION));
}
