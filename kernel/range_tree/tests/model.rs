//! The tree against a sorted list, and the growth of its work.

use std::cell::Cell;
use std::ops::Range;

use dice::Dice;
use range_tree::{Placed, RangeTree};

thread_local! {
    /// How often the tree has looked at a value, which stands for its work.
    static LOOKS: Cell<usize> = const { Cell::new(0) };
}

#[derive(Clone, Debug, PartialEq)]
struct Place(Range<usize>);

impl Placed for Place {
    fn place(&self) -> Range<usize> {
        LOOKS.set(LOOKS.get() + 1);
        self.0.clone()
    }
}

#[test]
fn it_agrees_with_a_plain_list() {
    const END: usize = 600;
    let (mut tree, mut list) = (RangeTree::default(), Vec::<Place>::new());
    let mut dice = Dice(1);
    for _ in 0..10_000 {
        let is_free = |place: &Range<usize>| {
            list.iter()
                .all(|Place(other)| other.end <= place.start || place.end <= other.start)
        };
        let (at, len) = (dice.below(END), 1 + dice.below(6));
        let bounds = dice.below(END)..dice.below(END);
        let mut starts = (bounds.start..(bounds.end + 1).saturating_sub(len)).rev();
        let gap = starts.find(|&start| is_free(&(start..start + len)));
        assert_eq!(tree.find_gap(len, bounds), gap);

        let index = list.partition_point(|place| place.0.end <= at);
        let (before, after) = (list[..index].last(), list.get(index));
        assert_eq!(tree.around(at), [before, after]);
        assert_eq!(tree.find(at), after.filter(|place| place.0.contains(&at)));
        assert_eq!(
            tree.get_mut(at).cloned(),
            after.filter(|place| place.0.start == at).cloned()
        );

        match tree.find(at).cloned() {
            None if is_free(&(at..at + len)) => {
                tree.insert(Place(at..at + len));
                list.insert(index, Place(at..at + len));
            }
            None => {}
            Some(place) if dice.below(2) == 0 => {
                tree.change(place.0.start, |place| place.0.start = at);
                list[index].0.start = at;
            }
            Some(place) => assert_eq!(tree.remove(place.0.start), list.remove(index)),
        }
    }
    assert!(tree.len() == list.len() && list.len() > 100);
}

#[test]
fn ten_times_the_values_take_at_most_15_times_the_work() {
    let [few, many] = [400, 4000].map(|count| {
        let (mut tree, before) = (RangeTree::default(), LOOKS.get());
        for _ in 0..count {
            // Each leaves a gap that is too narrow for the next.
            let start = tree.find_gap(2, 0..1 << 30).unwrap();
            tree.insert(Place(start..start + 1));
        }
        LOOKS.get() - before
    });
    assert!(many <= 15 * few, "{few} and {many}");
}
