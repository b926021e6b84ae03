//! What the reader makes of archives, sound and damaged.

use formats::cpio::{Damage, Reader};

fn archive(files: &[(&str, &str)]) -> Vec<u8> {
    let mut bytes = Vec::new();
    for (name, data) in files.iter().chain(&[("TRAILER!!!", "")]) {
        let (size, name_size) = (data.len(), name.len() + 1);
        let fields = [7, 0o100644, 1, 2, 1, 3, size, 0, 0, 4, 5, name_size, 0];
        let fields = fields.map(|field| format!("{field:08x}")).concat();
        for part in [&format!("070701{fields}{name}\0"), *data] {
            bytes.extend(part.bytes());
            bytes.resize(bytes.len().next_multiple_of(4), 0);
        }
    }
    bytes
}

#[test]
fn archives_may_follow_one_another() {
    let archives = [archive(&[("a", "first")]), archive(&[("bc", "")])];
    let bytes = archives.join(&[0; 8][..]);
    let mut reader = Reader::new(&bytes);
    let first = reader.next_entry().unwrap().unwrap();
    assert_eq!((first.path, first.archive), (&b"a"[..], 0));
    assert_eq!([first.uid, first.gid], [1, 2]);
    assert_eq!([first.major, first.minor], [4, 5]);
    assert_eq!(&bytes[first.data], b"first");
    let second = reader.next_entry().unwrap().unwrap();
    assert_eq!((second.path, second.archive), (&b"bc"[..], 1));
    assert!(reader.next_entry().unwrap().is_none());
}

#[test]
fn each_kind_of_damage_is_named() {
    let damage = |bytes: &[u8]| Reader::new(bytes).next_entry().err();
    let mut bytes = archive(&[("a", "first")]);
    assert_eq!(damage(b"\x1f\x8b\x08"), Some(Damage::Compressed));
    assert_eq!(damage(b"plain text"), Some(Damage::NotCpio));
    assert_eq!(damage(&bytes[..114]), Some(Damage::CutShort));
    bytes[20] = b'x';
    assert_eq!(damage(&bytes), Some(Damage::BadHeader(0)));
}
