use std::collections::BTreeMap;

use content::{ComponentName, Intent};

use super::*;

const AIDL: &str = "package p;
    enum Suit { HEARTS, SPADES }
    parcelable Card { Suit suit; @nullable String name; Card[] below; }
    union Bet { int chips; Card card; }
    interface ITable {
        int start(in Intent intent, @nullable IBinder token, boolean now);
        Card play(in Bet bet, in Map<String, long> scores, out int[] dice, in byte[] seed);
    }";

fn decoder() -> Decoder {
    Decoder::with(Outlines::new(&aidl::outline("", AIDL).unwrap()))
}

/// What is shown of these bytes, given the fields of their `binder_transaction`.
fn show(decoder: &mut Decoder, fields: &str, bytes: &[u8], is_cut: bool) -> String {
    let digits = String::from_iter(bytes.iter().map(|byte| format!("{byte:02x}")));
    let events = [
        format!("binder_transaction: transaction=5 {fields}"),
        format!("binder_data: cut={} bytes={digits}", u8::from(is_cut)),
    ];
    let [sent, data] = events.map(|event| {
        let line = format!("{:>16}-7 (7) [000] .... 1.000000: {event}", "app");
        decoder.feed(&Line::parse(&line).unwrap())
    });
    assert_eq!(sent, None);
    data.unwrap().text
}

fn call(decoder: &mut Decoder, code: u32, data: &Parcel) -> String {
    let fields = format!("reply=0 flags=0x10 code={code:#x}");
    show(decoder, &fields, data.data(), false)
}

fn reply(decoder: &mut Decoder, data: &Parcel) -> String {
    show(decoder, "reply=1 flags=0x0 code=0x0", data.data(), false)
}

fn start() -> Parcel {
    let intent = Intent::make_main_activity(ComponentName::new("a.b", "a.b.Main"));
    let mut data = Parcel::for_interface("p.ITable");
    data.write(&intent.with_extra("word", "two\nlines"));
    data.write(&None::<parcel::Binder>).write(&true);
    data
}

parcel::parcelable! {
    struct Card {
        suit: i32,
        name: Option<String>,
    }
}

fn play() -> Parcel {
    let card = Card {
        suit: 1,
        name: Some("\"ace\"".into()),
    };
    let mut data = Parcel::for_interface("p.ITable");
    data.write(&true).write(&1).write(&card);
    data.write(&BTreeMap::from([(String::from("Ada"), 7_i64)]));
    data.write(&2).write(&[1_u8, 255][..]);
    data
}

#[test]
fn an_intent_reads_as_android_prints_it_and_an_exception_by_its_name() {
    let decoder = &mut decoder();
    let expected = "intent=Intent { act=android.intent.action.MAIN \
        cat=[android.intent.category.LAUNCHER] cmp=a.b/.Main (has extras) } \
        Bundle[{word=two?lines}], token=null, now=true";
    assert_eq!(call(decoder, 1, &start()), expected);
    assert_eq!(
        reply(decoder, Parcel::new().write(&0).write(&2)),
        "returns 2"
    );

    call(decoder, 1, &start());
    let mut refusal = Parcel::new();
    Error::Security("not yours".into()).write_exception(&mut refusal);
    let expected = "throws SecurityException: not yours";
    assert_eq!(reply(decoder, &refusal), expected);

    let status = (-32_i32).to_le_bytes();
    let dead = show(decoder, "reply=1 flags=0x8 code=0x0", &status, false);
    assert!(dead.starts_with("fails with DEAD_OBJECT"), "{dead}");
}

#[test]
fn declared_types_show_their_fields_and_out_parameters_come_with_the_reply() {
    let decoder = &mut decoder();
    let expected = r#"bet=Bet{card=Card{suit=SPADES, name="\"ace\""}}, scores={"Ada"=7}, "#;
    let expected = format!("{expected}dice.length=2, seed=2 bytes <01 ff>");
    assert_eq!(call(decoder, 2, &play()), expected);
    let mut answer = Parcel::new();
    answer
        .write(&0)
        .write(&false)
        .write(&Vec::from_iter(1..=20));
    let expected = "returns null, dice=[1, 2, 3, 4, 5, 6, 7, 8, … 20 in all]";
    assert_eq!(reply(decoder, &answer), expected);
}

#[test]
fn what_does_not_fit_its_type_shows_as_bytes() {
    let decoder = &mut decoder();
    let mut data = Parcel::for_interface("p.ITable");
    data.write(&true).write(&9);
    let expected = "bet=unreadable <01 00 00 00 09 00 00 00>";
    assert_eq!(call(decoder, 2, &data), expected);
    assert_eq!(call(decoder, 1, Parcel::new().write(&-2)), "<fe ff ff ff>");
    assert_eq!(
        reply(decoder, Parcel::new().write(&5)),
        "returns <05 00 00 00>"
    );

    call(decoder, 2, &play());
    let mut short_list = Parcel::new();
    short_list.write(&0).write(&false).write(&2).write(&7);
    let expected = "returns null, dice=unreadable <02 00 00 00 07 00 00 00>";
    assert_eq!(reply(decoder, &short_list), expected);

    let (whole, fields) = (play(), "reply=0 flags=0x0 code=0x2");
    let cut = show(
        decoder,
        fields,
        &whole.data()[..whole.data().len() - 4],
        true,
    );
    assert!(cut.ends_with("dice.length=2, seed=…"), "{cut}");
}

#[test]
fn what_crosses_in_pieces_says_so_and_a_fetched_call_is_read() {
    let decoder = &mut decoder();
    call(decoder, 1, &start());
    let long = reply(
        decoder,
        Parcel::new().write(&pieces::reply::MARK).write(&70_000),
    );
    assert_eq!(long, "returns 70000 bytes, to be fetched in pieces");

    call(decoder, FETCH_TRANSACTION, &Parcel::new());
    let mut answer = Parcel::new();
    answer.write(&0).write(&Some(1)).write_bytes(start().data());
    let fetched = reply(decoder, &answer);
    assert!(
        fetched.starts_with("returns the call start(intent=Intent {"),
        "{fetched}"
    );
}

#[test]
fn any_damage_gives_one_bounded_line() {
    let (decoder, mut dice) = (&mut decoder(), dice::Dice(21));
    for round in 0..2000 {
        let (code, parcel) = [(1, start()), (2, play())][round % 2].clone();
        let mut bytes = parcel.data().to_vec();
        for _ in 0..3 {
            // The token stays, so that the method is found.
            let place = 36 + dice.below(bytes.len() - 36);
            bytes[place] = [0, 1, 10, 0x7f, 0xff][dice.below(5)];
        }
        let text = call(decoder, code, &Parcel::from_parts(bytes, Vec::new()));
        assert!(text.chars().count() <= MAX_LENGTH + 1 && !text.contains(char::is_control));
        assert!(text.starts_with(["intent=", "bet="][round % 2]), "{text}");
    }
}
