//! What is refused, and what is promised.

use ext4::{Attributes, BLOCK_SIZE, Content, Error, Name, ROOT, Result};

use crate::fake::{Fake, Image, Mounted, Request};
use crate::model::{DIRECTORY, REGULAR};
use crate::session::marked_page;
use crate::tools::OnHost;

fn top(name: &str) -> Name<'_> {
    Name {
        directory: ROOT,
        name: name.as_bytes(),
    }
}

fn make(disk: &mut Mounted, at: Name, mode: u16, uid: u32) -> Result<u32> {
    disk.act_for(uid);
    let attributes = Attributes {
        mode,
        uid,
        ..Attributes::default()
    };
    disk.create(at, &attributes, Content::Empty)
}

/// Makes a file as long as it can be. Returns its inode, and why it can be no longer.
fn fill(disk: &mut Mounted, name: &str, uid: u32) -> (u32, Error) {
    let (file, page) = (make(disk, top(name), REGULAR, uid).unwrap(), marked_page(1));
    let size = |index| (u64::from(index) + 1) * BLOCK_SIZE as u64;
    let refusal = (0..).find_map(|index| disk.write_page(file, index, &page, size(index)).err());
    (file, refusal.unwrap())
}

fn assert_clean(fake: &Fake, mut disk: Mounted) {
    disk.stop_writing().unwrap();
    OnHost::new(&fake.image()).assert_clean();
}

#[test]
fn each_user_gets_a_quarter_and_the_system_keeps_its_reserve() {
    let fake = Fake::new(Image::formatted(8));
    let mut disk = fake.mount().unwrap();
    let (file, refusal) = fill(&mut disk, "first", 10_001);
    assert_eq!(refusal, Error::OverQuota);
    assert_eq!(disk.status(file).unwrap().blocks, 512);
    assert_eq!(fill(&mut disk, "second", 10_002).1, Error::NoSpace);
    assert_eq!(disk.totals().free_blocks, 2048 / 32);
    assert_eq!(disk.totals().available_blocks, 0);
    assert_eq!(fill(&mut disk, "system", 1000).1, Error::NoSpace);
    assert_eq!(disk.totals().free_blocks, 0);

    // A mount counts it all again.
    disk.stop_writing().unwrap();
    let mut disk = fake.mount().unwrap();
    assert_eq!(fill(&mut disk, "again", 10_001).1, Error::OverQuota);
    disk.resize(file, 0).unwrap();
    let (file, _) = fill(&mut disk, "freed", 10_001);
    assert_eq!(disk.status(file).unwrap().blocks, 512 - 2048 / 32);
    assert_clean(&fake, disk);
}

#[test]
fn each_user_gets_a_quarter_of_the_inodes() {
    let fake = Fake::new(Image::formatted(8));
    let mut disk = fake.mount().unwrap();
    let mut create = |count: u32| make(&mut disk, top(&count.to_string()), REGULAR, 10_001);
    let refusal = (0..).find_map(|count| Some((count, create(count).err()?)));
    assert_eq!(refusal, Some((disk.totals().inodes / 4, Error::OverQuota)));
    assert_clean(&fake, disk);
}

#[test]
fn a_directory_holds_65000_names_and_an_inode_has_as_many() {
    let fake = Fake::new(Image::formatted(8));
    let mut disk = fake.mount().unwrap();
    let file = make(&mut disk, top("file"), REGULAR, 0).unwrap();
    let mut link = |count: u32| disk.link(top(&count.to_string()), file);
    let refusal = (0..).find_map(|count| Some((count, link(count).err()?)));
    assert_eq!(refusal, Some((65_000 - 2, Error::NoSpace)));
    let directory = disk.look_up(top("lost+found")).unwrap().unwrap().0;
    let mut link = |name| disk.link(Name { directory, name }, file);
    assert_eq!([link(b"a"), link(b"b")], [Ok(()), Err(Error::TooManyLinks)]);

    let size = disk.status(ROOT).unwrap().size;
    for count in (0..60_000).step_by(7) {
        disk.remove(top(&count.to_string())).unwrap();
        disk.link(top(&count.to_string()), file).unwrap();
    }
    assert_eq!(disk.status(ROOT).unwrap().size, size, "gaps are used again");
    disk.stop_writing().unwrap();
    fake.open().unwrap();
}

#[test]
fn a_commit_takes_two_flushes_and_none_if_nothing_has_changed() {
    let fake = Fake::new(Image::formatted(8));
    let mut disk = fake.mount().unwrap();
    let start = fake.requests();
    make(&mut disk, top("folder"), DIRECTORY, 0).unwrap();
    assert!(disk.is_dirty() && fake.requests() == start);
    disk.commit().unwrap();
    let log = fake.0.borrow().log.clone();
    let flushes = log[start..]
        .iter()
        .filter(|request| matches!(request, Request::Flush));
    assert_eq!(flushes.count(), 2);
    assert!(!disk.is_dirty());
    disk.look_up(top("folder")).unwrap().unwrap();
    disk.commit().unwrap();
    assert_eq!(fake.requests(), log.len());
}

#[test]
fn a_disk_that_was_cut_off_can_be_read_without_a_write() {
    let fake = Fake::new(Image::formatted(8));
    let mut disk = fake.mount().unwrap();
    let folder = make(&mut disk, top("folder"), DIRECTORY, 0).unwrap();
    disk.commit().unwrap();
    // All is lost that came after the last flush: the blocks are only in the journal.
    let log = fake.0.borrow().log.clone();
    let flushed = log
        .iter()
        .rposition(|request| matches!(request, Request::Flush));
    let image = Image::formatted(8).after_cut(&log[..=flushed.unwrap()], &mut dice::Dice(1));

    let fake = Fake::new(image);
    let mut disk = fake.open().unwrap();
    assert!(disk.needs_replay());
    assert_eq!(disk.look_up(top("folder")).unwrap().unwrap().0, folder);
    assert_eq!(disk.remove(top("folder")), Err(Error::ReadOnly));
    assert_eq!((disk.stop_writing(), fake.requests()), (Ok(()), 0));
}

#[test]
fn a_device_that_has_failed_is_not_written_to_again() {
    let fake = Fake::new(Image::formatted(8));
    let mut disk = fake.mount().unwrap();
    make(&mut disk, top("lost"), REGULAR, 0).unwrap();
    fake.0.borrow_mut().is_broken = true;
    assert_eq!(disk.commit(), Err(Error::Io));
    fake.0.borrow_mut().is_broken = false;
    let requests = fake.requests();
    assert_eq!(make(&mut disk, top("later"), REGULAR, 0), Err(Error::Io));
    assert_eq!(disk.stop_writing(), Err(Error::Io));
    assert_eq!(fake.requests(), requests);
}
