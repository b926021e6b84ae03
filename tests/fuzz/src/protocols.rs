//! What processes send each other: parcels, zygote's requests and adb's packets.

use adbd::packet::{self, Command};
use adbd::request::Request;
use content::{Bundle, Intent, IntentFilter, PatternMatcher};
use parcel::Parcel;
use zygote_protocol::Arguments;

use crate::fuzz;

#[test]
fn parcels() {
    let inner = Intent::launcher().with_extra("bundle", Bundle::default().with("number", 5));
    let intent = Intent::new("view")
        .with_data("https://u@a.example:80/b%20c/d.pdf?e=f#g")
        .with_type("a/b");
    let filter = IntentFilter::new("view")
        .with_scheme("https")
        .with_authority("*.example", Some(80));
    let filter = filter
        .with_path(PatternMatcher::SimpleGlob(r"/.*\.pdf".into()))
        .with_type("a/*");
    let mut parcel = Parcel::for_interface("a.IB");
    parcel
        .write(&intent.with_extra("intent", inner))
        .write(&filter);
    fuzz(&[parcel.data()], |bytes| {
        let parcel = Parcel::from_parts(bytes.to_vec(), Vec::new());
        let mut reader = parcel.reader();
        let mut read = || -> parcel::Result<_> {
            reader.enforce_interface("a.IB")?;
            let (intent, filter): (Intent, IntentFilter) = (reader.read()?, reader.read()?);
            let uri = intent.data.as_ref();
            let parts = uri.map(|uri| (uri.path_segments(), uri.query_parameter("e")));
            Ok((intent.to_short_string(), parts, filter.matches(&intent)))
        };
        read().is_ok()
    });
}

#[test]
fn zygote_requests() {
    let words = Arguments::for_app("org.morula.lab", 10_001, &[3003, 9997], 7).to_words();
    fuzz(&[zygote_protocol::encode(&words).unwrap()], |bytes| {
        let mut decoder = zygote_protocol::Decoder::default();
        let requests = bytes
            .iter()
            .map_while(|&byte| decoder.push(byte).ok())
            .flatten();
        requests
            .filter(|words| zygote_protocol::Request::parse(words, 1000, 1000).is_ok())
            .count()
            > 0
    });
}

#[test]
fn adb_packets() {
    let frames = [
        adbd::shell::encode(5, b"24x80,0x0\0"),
        adbd::shell::encode(0, b"ls\n"),
    ]
    .concat();
    let packets = [
        packet::encode(Command::Connect, [packet::VERSION, 4096], b"host::", true),
        packet::encode(
            Command::Open,
            [1, 0],
            b"shell,v2,TERM=xterm,pty:ls\0",
            false,
        ),
        packet::encode(Command::Write, [1, 1], &frames, false),
    ];
    fuzz(&[packets.concat()], |bytes| {
        let (mut decoder, mut opened) = (packet::Decoder::default(), false);
        for piece in bytes.chunks(37) {
            decoder.feed(piece);
            for mut packet in std::iter::from_fn(|| decoder.next_packet().transpose()).flatten() {
                opened |= Request::parse(&packet.payload).is_some();
                while let Ok(Some(_)) = adbd::shell::take(&mut packet.payload) {}
            }
        }
        opened
    });
}
