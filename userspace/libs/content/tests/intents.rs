//! Intents as arguments, as URIs, and in the hands of an app of the first release.

use content::{Bundle, Intent, Value};
use parcel::{Parcel, Parcelable, Reader};

fn args(line: &str) -> Intent {
    Intent::parse_args(&Vec::from_iter(line.split(' '))).unwrap()
}

fn refusal(line: &str) -> String {
    Intent::parse_args(&Vec::from_iter(line.split(' ')))
        .unwrap_err()
        .0
}

#[test]
fn each_option_makes_androids_type() {
    let list = |items: [Value; 2]| Value::List(items.into());
    for (extra, value) in [
        ("--esal k a,b", list(["a".into(), "b".into()])),
        ("--eial k 1,0x10", list([1.into(), 16.into()])),
        ("--elal k 1,2", list([1_i64.into(), 2_i64.into()])),
        ("--efal k 1.5,2f", list([1.5_f32.into(), 2_f32.into()])),
        ("--efa k 1.5,2", Value::Floats(vec![1.5, 2.0])),
        ("--eia k 010,#ff,-0x1,", Value::Ints(vec![8, 255, -1])),
        (
            r"--esa k a\,b,,c",
            Value::Strings([r"a\,b", "", "c"].map(String::from).into()),
        ),
    ] {
        assert_eq!(
            args(&format!("-a A {extra}")).extras.get("k"),
            Some(&value),
            "{extra}"
        );
    }
    assert_eq!(refusal("-a A --efa k 1,x"), "Bad number: x");
    assert_eq!(refusal("-a A --ed k 1"), "Unknown option: --ed");
}

#[test]
fn the_last_word_fills_in_what_the_options_leave_open() {
    for (line, short) in [
        ("-a A p.q", "act=A pkg=p.q"),
        (
            "-f 1 intent:#Intent;launchFlags=2;action=A;end",
            "act=A flg=0x3",
        ),
        (
            "-a B intent://h#Intent;scheme=s;action=A;category=C;end",
            "act=B dat=s://h",
        ),
        (
            "s://h#Intent;action=A;end",
            "act=android.intent.action.VIEW dat=s://h#Intent;action=A;end",
        ),
        ("-a A --selector -a B -c C", "act=A sel=act=B cat=[C]}"),
    ] {
        assert_eq!(args(line).to_short_string(), short);
    }
    let both = args("--es a own intent:#Intent;S.a=x;S.word=a%20b;end").extras;
    assert_eq!(both, Bundle::new().with("a", "own").with("word", "a b"));
    assert!(refusal("-p p.q --selector -a B").starts_with("Can't set selector"));
}

#[test]
fn a_uri_is_written_as_android_writes_it_and_read_back() {
    let (scheme, app) = (Intent::URI_INTENT_SCHEME, Intent::URI_ANDROID_APP_SCHEME);
    for (flags, uri) in [
        (0, "http://h/p#part"),
        (
            0,
            "#Intent;action=A;category=C;type=a/b;launchFlags=0x10000000;component=p.q/.R;end",
        ),
        (
            scheme,
            "intent://h/p?q#Intent;scheme=https;package=p.q;S.k%3D=%C3%A9%3B;end",
        ),
        (
            scheme,
            "intent:#Intent;B.a=true;b.b=-1;c.c=x;d.d=0.5;f.f=2.0;i.i=3;l.l=4;s.s=5;end",
        ),
        (
            scheme,
            "intent:#Intent;sourceBounds=1%202%203%204;SEL;scheme=tel;action=B;end",
        ),
        (app, "android-app://p.q"),
        (app, "android-app://p.q/tel"),
        (app, "android-app://p.q/http/h/p?q#Intent;action=A;end"),
    ] {
        let intent = Intent::parse_uri(uri, flags).unwrap();
        assert_eq!(intent.to_uri(flags).unwrap(), uri);
    }
    let read = |uri| Intent::parse_uri(uri, 0).map(|intent| intent.to_short_string());
    let view = "act=android.intent.action.VIEW";
    assert_eq!(
        read("android-app://p.q/http/h/p"),
        Ok(format!("{view} dat=http://h/p pkg=p.q"))
    );
    assert_eq!(
        read("#Intent;launchFlags=0xc7;end"),
        Ok(format!("{view} flg=0x4"))
    );
    assert_eq!(
        read("a:b#action(A)component(p!p.C)"),
        Ok("act=A dat=a:b cmp=p/.C".into())
    );
    for bad in [
        "#Intent;action=A",
        "#Intent;x.k=1;end",
        "#Intent;i.k=é;end",
        "#action(A",
    ] {
        assert!(read(bad).unwrap_err().0.ends_with(bad));
    }
    assert!(Intent::new("A").to_uri(app).is_err());
}

/// A bundle as the first release reads one: it refuses a tag above 14, and opens no envelope.
struct Released(Vec<(String, Tagged)>);

enum Tagged {
    Bundle(Released),
    Other(i32, Vec<u8>),
}

impl Parcelable for Released {
    fn write_to_parcel(&self, parcel: &mut Parcel) {
        parcel.write(&(self.0.len() as i32));
        for (key, value) in &self.0 {
            parcel.write(key).write(value);
        }
    }

    fn read_from_parcel(reader: &mut Reader) -> parcel::Result<Self> {
        let entries = (0..reader.read::<i32>()?).map(|_| Ok((reader.read()?, reader.read()?)));
        entries.collect::<parcel::Result<_>>().map(Self)
    }
}

impl Parcelable for Tagged {
    fn write_to_parcel(&self, parcel: &mut Parcel) {
        match self {
            Self::Bundle(bundle) => parcel.write(&13).write(bundle),
            Self::Other(tag, bytes) => parcel.write(tag).write_bytes(bytes),
        };
    }

    fn read_from_parcel(reader: &mut Reader) -> parcel::Result<Self> {
        match reader.read()? {
            13 => reader.read().map(Self::Bundle),
            tag @ 0..=14 => Ok(Self::Other(tag, reader.bytes(reader.remaining())?.into())),
            tag => panic!("the first release refuses the tag {tag}"),
        }
    }
}

#[test]
fn the_first_release_passes_each_later_type_on_whole() {
    let unknown = Bundle::new().with("\0of a later release", 1);
    let sent = Bundle::new()
        .with("byte", -1_i8)
        .with("char", 0xd800_u16)
        .with("short", -2_i16)
        .with("bools", vec![true, false])
        .with("chars", vec![u16::MAX])
        .with("shorts", vec![i16::MIN])
        .with("floats", vec![1.5_f32])
        .with("doubles", vec![-0.1_f64])
        .with(
            "list",
            Vec::from_iter((0..12_i16).map(Value::from).chain([Value::Null])),
        )
        .with("unknown", unknown);
    let (mut there, mut back) = (Parcel::new(), Parcel::new());
    back.write(&there.write(&sent).reader().read::<Released>().unwrap());
    assert_eq!(back.reader().read::<Bundle>().unwrap(), sent);
}
