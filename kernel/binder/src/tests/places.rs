//! The places of buffers, against a plain list, while they move between the queue and the tree.

use alloc::vec::Vec;
use core::ops::Range;

use dice::Dice;

use crate::buffer::Buffer;
use crate::places::Places;

const SIZE: u32 = 16 << 10;

fn buffer(size: u32) -> Buffer {
    Buffer {
        offset: 0,
        size,
        target: None,
        one_way: false,
        has_turn: false,
        wipe: false,
        delivered: false,
    }
}

#[test]
fn buffers_never_overlap_and_are_refused_only_when_no_gap_fits() {
    let (mut places, mut dice) = (Places::new(SIZE), Dice(1));
    let mut used = Vec::<Range<u32>>::new();
    for step in 0..30_000 {
        // It fills up and drains by turns.
        if dice.one_in(4) == (step / 3000 % 2 == 1) {
            let size = 8 * (1 + dice.below(8) as u32);
            let ends = [0].into_iter().chain(used.iter().map(|place| place.end));
            let starts = used.iter().map(|place| place.start).chain([SIZE]);
            let gaps = Vec::from_iter(ends.zip(starts).filter(|(end, start)| start - end >= size));
            let Ok(offset) = places.add(buffer(size)) else {
                assert_eq!(gaps, []);
                continue;
            };
            assert!(
                gaps.iter()
                    .any(|&(from, to)| from <= offset && offset + size <= to)
            );
            let index = used.partition_point(|place| place.start < offset);
            used.insert(index, offset..offset + size);
        } else if !used.is_empty() {
            let place = used.remove(dice.below(used.len()));
            assert!(places.find(place.start + 4).is_none());
            let (index, &mut freed) = places.find(place.start).unwrap();
            places.remove(index, freed);
            assert_eq!(freed.offset..freed.end(), place);
        }
        assert_eq!(places.count(), used.len());
    }
}
