//! Disks that other programs have made or changed.

use dice::Dice;
use ext4::{BLOCK_SIZE, Error};

use crate::fake::{Fake, Image};
use crate::model::Tree;
use crate::session::{Habit, Session};
use crate::tools::OnHost;

/// Why a disk is refused. Nothing may have been written to it.
#[track_caller]
fn refusal(image: Image) -> String {
    let fake = Fake::new(image);
    let error = fake.mount().err().expect("it is refused");
    assert_eq!(fake.requests(), 0);
    error.to_string()
}

/// Works on a disk, and has e2fsck judge the result.
fn work_on(image: Image) {
    let fake = Fake::new(image);
    let mut disk = fake.mount().unwrap();
    let tree = Tree::read(&mut disk).unwrap();
    let mut session = Session::new(disk, tree, Dice(1), Habit::Anything);
    for _ in 0..500 {
        session.step().unwrap();
    }
    session.close_all().unwrap();
    session.disk.stop_writing().unwrap();
    let host = OnHost::new(&fake.image());
    host.assert_clean();
    host.assert_holds(&session.tree);
}

#[test]
fn what_we_lack_is_named() {
    for (features, options, named) in [
        (",extent", "", "the feature extent"),
        (",metadata_csum", "", "the feature metadata_csum"),
        (",^has_journal", "", "no journal"),
        ("", "-b 1024", "blocks other than of 4 KiB"),
        ("", "-I 512", "inodes other than of 256 bytes"),
    ] {
        let cause = refusal(OnHost::made_by_mke2fs(features, options).image());
        assert!(
            cause.contains("we lack") && cause.ends_with(named),
            "{cause}"
        );
    }
    let blocks = Default::default();
    assert_eq!(
        refusal(Image { size: 9, blocks }),
        Error::NotExt4.to_string()
    );
}

#[test]
fn damage_is_named() {
    for (requests, named) in [
        ("ssv state 2", "marked for e2fsck"),
        ("sif lost+found links_count 3", "link counts disagree"),
        ("unlink lost+found", "link counts disagree"),
        (
            "sif lost+found blocks 80",
            "wrong count of blocks in inode 11",
        ),
        ("sif lost+found block[1] 9999", "impossible block 9999"),
        ("sif lost+found block[1] 2", "two owners of block 2"),
        ("clri lost+found", "bad fields in inode 11"),
        ("freeb 3", "used blocks are marked free in group 0"),
        ("set_bg 0 free_inodes_count 3", "wrong count of free inodes"),
        ("zap_block -f lost+found 0", "a bad entry of a directory"),
        ("zap_block -f <8> 0", "a bad header of the journal"),
        ("ssv last_orphan 99", "a bad list of orphans"),
    ] {
        let host = OnHost::new(&Image::formatted(8));
        host.debugfs(requests);
        let cause = refusal(host.image());
        assert!(
            cause.contains("damaged") && cause.contains(named),
            "{requests}: {cause}"
        );
    }
    let cut_short = Image {
        size: 2000,
        ..Image::formatted(8)
    };
    assert!(refusal(cut_short).contains("cut short"));
}

#[test]
fn what_ext3_has_does_no_harm() {
    let host = OnHost::made_by_mke2fs(",ext_attr,dir_index,resize_inode", "-g 1024 -N 256");
    let long = |count| format!("write /dev/null {count:->200}\n");
    let attribute = |count| format!("ea_set {count:->200} user.note {:x<500}\n", "");
    host.debugfs(&String::from_iter(
        (0..60).map(long).chain((0..60).map(attribute)),
    ));
    // This gives the top directory a hashed index.
    host.run("e2fsck", &["-fyD"]);
    assert!(
        host.debugfs("htree /")
            .starts_with(b"debugfs: htree /\nRoot node")
    );
    let image = host.image();
    drop(host);
    work_on(image);
}

#[test]
fn a_journal_of_many_transactions_is_replayed_but_for_what_it_revokes() {
    let host = OnHost::new(&Image::formatted(8));
    let source = |name: &str, byte| {
        let path = host.0.with_extension(name);
        std::fs::write(&path, [byte; 3 * BLOCK_SIZE]).unwrap();
        path
    };
    let sources = [source("old", 1), source("new", 2)];
    let [old, new] = sources.each_ref().map(|path| path.display());
    // The last of the four has no commit block.
    let transactions = [
        format!("-b 2000,2001,2002 {old}"),
        "-r 2001,2002".into(),
        format!("-b 2002 {new}"),
        format!("-b 2000 -c {new}"),
    ];
    let requests = transactions.map(|options| format!("journal_write {options}\n"));
    host.debugfs(&format!(
        "journal_open\n{}journal_close\n",
        requests.concat()
    ));
    sources
        .iter()
        .for_each(|path| std::fs::remove_file(path).unwrap());

    let fake = Fake::new(host.image());
    fake.mount().unwrap().stop_writing().unwrap();
    let first_byte = |block| fake.image().blocks.get(&block).map_or(0, |page| page[0]);
    assert_eq!([2000, 2001, 2002].map(first_byte), [1, 0, 2]);
}
