//! Finding room for mappings, moving them, and what is left when they go.

use crate::calls::*;

cases!(
    a_mapping_takes_the_highest_gap_that_fits,
    mremap_shrinks_and_grows_in_place,
    mremap_moves_pages_when_there_is_no_room,
    mremap_to_a_fixed_place_replaces_what_is_there,
    mremap_keeps_a_files_offset_and_a_childs_copy,
    mremap_of_no_length_gives_a_second_view,
    mremap_refuses_bad_arguments,
    munmap_frees_page_tables,
);

const PRIVATE: u32 = MAP_PRIVATE | MAP_ANONYMOUS;
const MOVE_TO: u32 = MREMAP_MAYMOVE | MREMAP_FIXED;

/// Private pages that each begin with their own number, from 1.
fn numbered(pages: usize) -> usize {
    let start = map(pages * PAGE, PRIVATE);
    (0..pages).for_each(|index| poke(start + index * PAGE, 1 + index as u8 % 200));
    start
}

/// The first byte of each page, or `None` where nothing is mapped.
fn look(start: usize, pages: usize) -> Vec<Option<u8>> {
    let first_byte = |page| {
        call!(__NR_msync, page, PAGE, MS_ASYNC)
            .ok()
            .map(|_| peek(page))
    };
    (start..)
        .step_by(PAGE)
        .take(pages)
        .map(first_byte)
        .collect()
}

fn a_mapping_takes_the_highest_gap_that_fits() {
    // Holes so large that no older gap can compete.
    const UNIT: usize = 1 << 30;
    let start = must!(__NR_mmap, 0, 12 * UNIT, PROT_NONE, PRIVATE, -1, 0);
    for (first, len) in [(1, 3), (5, 3), (9, 1)] {
        must!(__NR_munmap, start + first * UNIT, len * UNIT);
    }
    let place = || must!(__NR_mmap, 0, 2 * UNIT, PROT_READ, PRIVATE, -1, 0);
    assert_eq!([place(), place()], [start + 6 * UNIT, start + 2 * UNIT]);
    assert!(place() < start);
}

fn mremap_shrinks_and_grows_in_place() {
    let start = numbered(4);
    assert_eq!(must!(__NR_mremap, start, 4 * PAGE, PAGE + 1, 0), start);
    assert_eq!(look(start, 4), [Some(1), Some(2), None, None]);
    assert_eq!(must!(__NR_mremap, start, 2 * PAGE, 3 * PAGE, 0), start);
    assert_eq!(look(start, 4), [Some(1), Some(2), Some(0), None]);
    // Areas that were cut apart are one again once they are alike.
    must!(__NR_mprotect, start + PAGE, PAGE, PROT_READ);
    refused!(EFAULT: __NR_mremap, start, 3 * PAGE, 4 * PAGE, MREMAP_MAYMOVE);
    must!(__NR_mprotect, start + PAGE, PAGE, PROT_READ | PROT_WRITE);
    assert_eq!(
        must!(__NR_mremap, start, 3 * PAGE, 4 * PAGE, MREMAP_MAYMOVE),
        start
    );
}

fn mremap_moves_pages_when_there_is_no_room() {
    // It spans several page tables.
    const PAGES: usize = 1100;
    let start = numbered(PAGES + 2);
    let (middle, before) = (start + PAGE, look(start, PAGES + 2));
    refused!(ENOMEM: __NR_mremap, middle, PAGES * PAGE, 2 * PAGES * PAGE, 0);
    let moved = must!(
        __NR_mremap,
        middle,
        PAGES * PAGE,
        2 * PAGES * PAGE,
        MREMAP_MAYMOVE
    );
    assert_eq!(look(moved, PAGES), before[1..=PAGES]);
    assert_eq!(look(moved + PAGES * PAGE, PAGES), [Some(0); PAGES]);
    assert_eq!(look(start, 2), [Some(1), None]);
    assert_eq!(look(start + PAGES * PAGE, 2), [None, before[PAGES + 1]]);
    poke(moved, 9);
}

fn mremap_to_a_fixed_place_replaces_what_is_there() {
    let start = numbered(8);
    let to = start + 5 * PAGE;
    assert_eq!(
        must!(__NR_mremap, start, 3 * PAGE, 2 * PAGE, MOVE_TO, to),
        to
    );
    let rest = [Some(4), Some(5), Some(1), Some(2), Some(8)];
    assert_eq!(look(start, 8), [&[None; 3][..], &rest].concat());
    must!(__NR_mremap, to, PAGE, 2 * PAGE, MOVE_TO, start + 2 * PAGE);
    assert_eq!(look(start + 2 * PAGE, 4), [Some(1), Some(0), Some(5), None]);
}

fn mremap_keeps_a_files_offset_and_a_childs_copy() {
    let file = open(c"file", O_RDWR | O_CREAT);
    (1..=4).for_each(|number| write(file, &[number; PAGE]));
    let start = must!(
        __NR_mmap,
        0,
        3 * PAGE,
        PROT_READ | PROT_WRITE,
        MAP_PRIVATE,
        file,
        0
    );
    poke(start + PAGE, 7);
    let child = spawn(|| {
        let moved = must!(__NR_mremap, start + PAGE, PAGE, 3 * PAGE, MREMAP_MAYMOVE);
        assert_eq!(look(moved, 3), [Some(7), Some(3), Some(4)]);
        poke(moved, 8);
    });
    assert_eq!((join(child), peek(start + PAGE)), (0, 7));
}

fn mremap_of_no_length_gives_a_second_view() {
    let first = map(PAGE, MAP_SHARED | MAP_ANONYMOUS);
    let second = must!(__NR_mremap, first, 0, PAGE, MREMAP_MAYMOVE);
    poke(first, 5);
    assert_eq!((first != second, peek(second)), (true, 5));
    refused!(EINVAL: __NR_mremap, numbered(1), 0, PAGE, MREMAP_MAYMOVE);
}

fn mremap_refuses_bad_arguments() {
    let start = numbered(4);
    let hole = start + 3 * PAGE;
    must!(__NR_munmap, hole, PAGE);
    refused!(EINVAL: __NR_mremap, start + 1, PAGE, PAGE, 0);
    refused!(EINVAL: __NR_mremap, start, PAGE, 0, 0);
    refused!(EINVAL: __NR_mremap, start, PAGE, usize::MAX, MREMAP_MAYMOVE);
    refused!(EINVAL: __NR_mremap, start, PAGE, PAGE, 0x100);
    refused!(EINVAL: __NR_mremap, start, PAGE, PAGE, MREMAP_FIXED, hole);
    refused!(EINVAL: __NR_mremap, start, PAGE, PAGE, MOVE_TO, hole + 1);
    refused!(EINVAL: __NR_mremap, start, 2 * PAGE, 2 * PAGE, MOVE_TO, start + PAGE);
    refused!(EINVAL: __NR_mremap, start, PAGE, PAGE, MOVE_TO, 1_usize << 60);
    refused!(EINVAL: __NR_mremap, start, 1_usize << 60, PAGE, 0);
    refused!(EFAULT: __NR_mremap, hole, PAGE, PAGE, 0);
    refused!(EFAULT: __NR_mremap, start, 4 * PAGE, 5 * PAGE, MREMAP_MAYMOVE);
    refused!(ENOMEM: __NR_mremap, start, PAGE, 1_usize << 60, MREMAP_MAYMOVE);
    assert_eq!(look(start, 4), [Some(1), Some(2), Some(3), None]);
}

/// Each page needs a table of its own: first of the last level, and then of the one above too.
fn munmap_frees_page_tables() {
    let (before, flags) = (page_tables_kb(), PRIVATE | MAP_FIXED_NOREPLACE);
    for (count, stride) in [(2000, 2 << 20), (200, 1 << 30)] {
        for page in (1_usize << 36..).step_by(stride).take(count) {
            must!(__NR_mmap, page, PAGE, PROT_READ | PROT_WRITE, flags, -1, 0);
            poke(page, 1);
            must!(__NR_munmap, page, PAGE);
        }
    }
    assert!(page_tables_kb() < before + 16);
    // A table that a neighbour still needs stays.
    let start = numbered(2);
    must!(__NR_munmap, start, PAGE);
    assert_eq!(look(start, 2), [None, Some(2)]);
}

fn page_tables_kb() -> usize {
    let status = fs::read_to_string("/proc/self/status").unwrap();
    let mut words = status
        .split_whitespace()
        .skip_while(|&word| word != "VmPTE:");
    words.nth(1).unwrap().parse().unwrap()
}
