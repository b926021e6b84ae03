//! The bytes of a parcel, which are Android's.

use parcel::{Error, Parcel, Serialize, parcelable};

fn words(value: &(impl Serialize + ?Sized)) -> Vec<i32> {
    let mut parcel = Parcel::new();
    let (words, rest) = parcel.write(value).data().as_chunks();
    assert_eq!(rest, [], "all is padded to four bytes");
    words.iter().map(|&word| i32::from_le_bytes(word)).collect()
}

#[test]
fn small_values_take_a_word_and_only_bytes_are_packed() {
    assert_eq!(words(&true), [1]);
    assert_eq!(words(&-2i64), [-2, -1]);
    assert_eq!(words(&vec![true, false]), [2, 1, 0]);
    assert_eq!(words(&vec![1u8, 2, 3, 4, 5]), [5, 0x0403_0201, 5]);
}

#[test]
fn a_string_is_utf_16_with_its_length_and_a_terminator() {
    assert_eq!(words("ab"), [2, 0x0062_0061, 0]);
    assert_eq!(words("😀"), [2, 0xde00_d83d_u32 as i32, 0]);
    assert_eq!(words(""), [0, 0]);
    assert_eq!(words(&None::<String>), [-1]);
}

parcelable! {
    #[derive(Debug, PartialEq)]
    struct Old {
        first: i32,
    }
}

parcelable! {
    #[derive(Debug, PartialEq)]
    struct New {
        first: i32,
        second: i32,
    }
}

#[test]
fn a_parcelable_has_its_size_so_that_fields_can_be_added() {
    assert_eq!(words(&Old { first: 7 }), [1, 8, 7]);
    let mut parcel = Parcel::new();
    parcel
        .write(&New {
            first: 1,
            second: 2,
        })
        .write(&Old { first: 3 });
    let mut reader = parcel.reader();
    assert_eq!(reader.read(), Ok(Old { first: 1 }));
    assert_eq!(
        reader.read(),
        Ok(New {
            first: 3,
            second: 0
        })
    );
}

#[test]
fn a_length_that_the_parcel_cannot_hold_is_refused_before_anything_is_allocated() {
    let mut parcel = Parcel::new();
    parcel.write(&i32::MAX).write(&0);
    assert!(parcel.reader().read::<String>().is_err());
    assert!(parcel.reader().read::<Vec<i64>>().is_err());
    assert!(parcel.reader().read::<Vec<u8>>().is_err());
}

#[test]
fn an_exception_arrives_with_its_kind_and_message() {
    let (thrown, mut reply) = (Error::Security("not yours".into()), Parcel::new());
    thrown.write_exception(&mut reply);
    assert_eq!(reply.reader().read(), Ok(-1));
    assert_eq!(reply.result::<i32>(), Err(thrown));
}
