//! `out`, `inout` and maps, from a proxy to a stub and back, and the words that travel.

#![cfg(test)]

use parcel::{Binder, Error, IBinder, Interface, Parcel, Result, Strong, Value, ValueMap};
use std::collections::BTreeMap;
use std::sync::{Arc, Mutex};

include!(concat!(env!("OUT_DIR"), "/aidl.rs"));

fn book(title: &str) -> Book {
    let (title, cover) = (title.into(), Cover::Color(0));
    Book { title, cover }
}

struct Shelf;

impl Interface for Shelf {}

impl IShelf for Shelf {
    fn fill(&self, numbers: &mut Vec<i32>, words: &mut Vec<String>, out: &mut Book) -> Result<i32> {
        // Nothing of the caller's values has come, but for the array's length.
        assert_eq!(
            (&numbers[..], words.len(), &*out),
            (&[0, 0][..], 0, &book(""))
        );
        numbers[1] = 7;
        words.push("a".into());
        out.title.push('b');
        Ok(9)
    }

    fn bump(&self, numbers: &mut Vec<i32>, out: &mut Option<Book>) -> Result<()> {
        numbers.iter_mut().for_each(|number| *number += 1);
        out.take()
            .map(drop)
            .ok_or(Error::IllegalState("no book".into()))
    }

    fn lend(
        &self,
        names: &mut Option<Vec<String>>,
        tokens: &mut Vec<Option<Binder>>,
    ) -> Result<()> {
        tokens[0] = names.is_none().then(Binder::token);
        Ok(())
    }

    fn index(
        &self,
        titles: &BTreeMap<String, String>,
        pages: &mut BTreeMap<String, Vec<i32>>,
    ) -> Result<BTreeMap<String, Book>> {
        pages.insert("p".into(), vec![3]);
        Ok(titles
            .iter()
            .map(|(key, title)| (key.clone(), book(title)))
            .collect())
    }

    fn echo(&self, values: &ValueMap, items: &mut Vec<Value>) -> Result<ValueMap> {
        items.push(Value::Null);
        Ok(values.clone())
    }
}

/// Passes calls on to a shelf, and keeps the words of the last: its arguments, and its reply.
struct Wire(Binder, Mutex<[Vec<i32>; 2]>);

impl IBinder for Wire {
    fn transact(&self, code: u32, data: Parcel, flags: u32) -> Result<Parcel> {
        let token = Parcel::for_interface("test.IShelf").data().len();
        let reply = self.0.transact(code, data.clone(), flags)?;
        *self.1.lock().unwrap() = [&data.data()[token..], reply.data()].map(|bytes| {
            let words = bytes.as_chunks().0.iter();
            words.copied().map(i32::from_le_bytes).collect()
        });
        Ok(reply)
    }
}

fn shelf() -> (Strong<dyn IShelf>, impl Fn() -> [Vec<i32>; 2]) {
    let stub = Strong::<dyn IShelf>::new(Arc::new(Shelf));
    let wire = Arc::new(Wire(stub.as_binder().clone(), Mutex::default()));
    let proxy = Binder::new(wire.clone()).into_interface();
    (proxy, move || wire.1.lock().unwrap().clone())
}

/// A string of one letter is its length, and then a word with that letter and the ending zero.
const fn letter(letter: u8) -> i32 {
    letter as i32
}

#[test]
fn out_sends_only_an_arrays_length_and_follows_the_result() {
    let (shelf, words) = shelf();
    let (mut numbers, mut list, mut out) = (vec![5, 5], vec!["old".into()], book("old"));
    assert_eq!(shelf.fill(&mut numbers, &mut list, &mut out), Ok(9));
    assert_eq!(
        (numbers, list, out),
        (vec![0, 7], vec!["a".into()], book("b"))
    );
    let (array, list) = ([2, 0, 7], [1, 1, letter(b'a')]);
    let book = [1, 24, 1, letter(b'b'), 1, 0, 0];
    assert_eq!(
        words(),
        [vec![2], [&[0, 9][..], &array, &list, &book].concat()]
    );
}

#[test]
fn inout_travels_both_ways_and_an_exception_leaves_it_alone() {
    let (shelf, words) = shelf();
    let (mut numbers, mut out) = (vec![1], Some(book("")));
    assert_eq!(shelf.bump(&mut numbers, &mut out), Ok(()));
    assert_eq!(
        (&numbers, &out, &words()[1]),
        (&vec![2], &None, &vec![0, 1, 2, 0])
    );
    assert!(shelf.bump(&mut numbers, &mut out).is_err());
    assert_eq!((numbers, &words()[0]), (vec![2], &vec![1, 2, 0]));
}

#[test]
fn an_out_array_may_be_null_but_not_huge() {
    let (shelf, words) = shelf();
    let mut tokens = vec![None, None];
    shelf.lend(&mut None, &mut tokens).unwrap();
    assert_eq!(words()[0], [-1, 2]);
    assert!(matches!(tokens[..], [Some(_), None]));
    let mut call = Parcel::for_interface("test.IShelf");
    call.write(&i32::MAX);
    let refusal = shelf
        .as_binder()
        .transact(1, call, 0)
        .unwrap()
        .void_result();
    assert_eq!(
        refusal,
        Err(Error::BadParcelable("an out array is over 1 MiB".into()))
    );
}

#[test]
fn a_typed_map_is_its_count_and_its_pairs() {
    let (shelf, words) = shelf();
    let (titles, mut pages) = ([("k".into(), "t".into())].into(), BTreeMap::new());
    let books = shelf.index(&titles, &mut pages).unwrap();
    assert_eq!((&books["k"], &pages["p"]), (&book("t"), &vec![3]));
    assert_eq!(words()[0], [1, 1, letter(b'k'), 1, letter(b't')]);
}

#[test]
fn in_a_raw_map_or_list_each_value_has_a_tag() {
    let (shelf, words) = shelf();
    let values = ValueMap([("k".into(), Value::List(vec![5.into()]))].into());
    let mut items = vec![true.into()];
    assert_eq!(shelf.echo(&values, &mut items), Ok(values));
    assert_eq!(items, [Value::Bool(true), Value::Null]);
    let (key, list_of_12_bytes) = ([0, 1, letter(b'k')], [11, 12, 1, 1, 5]);
    assert_eq!(
        words()[0],
        [&[1][..], &key, &list_of_12_bytes, &[1, 9, 1]].concat()
    );
}
