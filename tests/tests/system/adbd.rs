//! adbd and clients that are bad, slow or gone. They speak the protocol themselves, to act at an
//! exact moment; `make conformance` tries the real `adb`.

use std::io::{Read, Write};
use std::net::TcpStream;

use harness::morula::image::cpio::Entry;
use harness::{Boot, System, timeout};

const LARGEST_PAYLOAD: usize = 256 << 10;

/// A connection to adbd.
struct Link {
    socket: TcpStream,
    last_id: u32,
}

/// Our name for a stream, and adbd's.
type Stream = [u32; 2];

/// A packet with no checksum.
fn packet(command: &[u8; 4], arguments: [u32; 2], len: usize, payload: &[u8]) -> Vec<u8> {
    let command = u32::from_le_bytes(*command);
    let header = [command, arguments[0], arguments[1], len as u32, 0, !command];
    [header.map(u32::to_le_bytes).as_flattened(), payload].concat()
}

impl Link {
    fn connect(system: &System) -> Self {
        let socket = TcpStream::connect(("127.0.0.1", system.machine.adb_port.unwrap())).unwrap();
        socket.set_read_timeout(Some(timeout())).unwrap();
        socket.set_nodelay(true).unwrap();
        let mut link = Self { socket, last_id: 0 };
        link.send(b"CNXN", [0x0100_0001, LARGEST_PAYLOAD as u32], b"host::");
        let (_, _, banner) = link.receive();
        assert!(banner.starts_with(b"device::ro.product.name=morula;"));
        link
    }

    fn send(&mut self, command: &[u8; 4], stream: Stream, payload: &[u8]) {
        let bytes = packet(command, stream, payload.len(), payload);
        self.socket.write_all(&bytes).unwrap();
    }

    /// The next packet's command, stream and payload.
    fn receive(&mut self) -> ([u8; 4], Stream, Vec<u8>) {
        let mut header = [[0; 4]; 6];
        self.socket.read_exact(header.as_flattened_mut()).unwrap();
        let [_, theirs, ours, len, ..] = header.map(u32::from_le_bytes);
        let is_hang_up = header[0] == [0xff; 4];
        let mut payload = vec![0; if is_hang_up { 0 } else { len as usize }];
        self.socket.read_exact(&mut payload).unwrap();
        (header[0], [ours, theirs], payload)
    }

    /// The next packet for one stream. What comes for the others is never answered.
    fn receive_for(&mut self, ours: u32) -> ([u8; 4], Stream, Vec<u8>) {
        let mut packets = std::iter::repeat_with(|| self.receive());
        packets.find(|(_, stream, _)| stream[0] == ours).unwrap()
    }

    /// `None` if adbd refuses.
    fn open(&mut self, service: &str) -> Option<Stream> {
        self.last_id += 1;
        let name = format!("{service}\0");
        self.send(b"OPEN", [self.last_id, 0], name.as_bytes());
        let (answer, stream, _) = self.receive_for(self.last_id);
        assert!([b"OKAY", b"CLSE"].contains(&&answer));
        (&answer == b"OKAY").then_some(stream)
    }

    /// Opens a stream, and sends it more than its sockets hold.
    fn flood(&mut self, service: &str) -> Stream {
        let stream = self.open(service).unwrap();
        self.send(b"WRTE", stream, &[0; LARGEST_PAYLOAD]);
        stream
    }

    /// All that a stream says until it ends.
    fn read_to_end(&mut self, stream: Stream) -> String {
        let mut bytes = Vec::new();
        loop {
            match self.receive_for(stream[0]) {
                ([b'C', b'L', b'S', b'E'], ..) => return String::from_utf8(bytes).unwrap(),
                ([b'W', b'R', b'T', b'E'], _, payload) => {
                    bytes.extend(payload);
                    self.send(b"OKAY", stream, b"");
                }
                _ => {}
            }
        }
    }
}

/// A system with a named pipe at `/fifo`.
fn with_fifo() -> System {
    let (mut boot, mode, data) = (Boot::new().adb(), 0o010_666, Vec::new());
    boot.rootfs.insert("/fifo", Entry { mode, gid: 0, data });
    boot.start()
}

/// Waits until the shell's uid has so many threads of this name.
#[track_caller]
fn wait_for_count(system: &mut System, name: &str, count: usize) {
    let names = "su shell sh -c 'grep -h . /proc/*/task/*/comm'";
    system.eventually(names, |names| {
        names.lines().filter(|line| *line == name).count() == count
    });
}

#[test]
fn adbd_outlives_bad_clients_and_a_push_that_is_cut_off() {
    let mut system = Boot::new().adb().start();
    system.ok("echo old >/data/local/tmp/file");

    let mut link = Link::connect(&system);
    let stream = link.open("sync:").unwrap();
    let push = b"SEND\x1a\0\0\0/data/local/tmp/file,33188DATA\x03\0\0\0new";
    link.send(b"WRTE", stream, push);
    system.eventually("ls -A /data/local/tmp", |names| names.contains(".adb-push"));
    let half = packet(b"WRTE", stream, 1000, b"half a packet");
    link.socket.write_all(&half).unwrap();
    drop(link);
    system.eventually("ls -A /data/local/tmp", |names| names == "file\n");

    for bad in [vec![7; 100], packet(b"WRTE", [1, 1], 1 << 30, b"")] {
        let mut link = Link::connect(&system);
        assert_eq!(link.open("no-such-service:"), None);
        link.socket.write_all(&bad).unwrap();
        assert_eq!(link.receive().0, [0xff; 4]);
    }
    let mut link = Link::connect(&system);
    let stream = link.open("exec:cat /data/local/tmp/file").unwrap();
    assert_eq!(link.read_to_end(stream), "old\n");

    // A close is answered with a close.
    let stream = link.open("sync:").unwrap();
    link.send(b"CLSE", stream, b"");
    assert_eq!(link.receive(), (*b"CLSE", stream, vec![]));
}

#[test]
fn input_that_is_still_queued_when_its_client_leaves_is_all_delivered() {
    let mut system = with_fifo();
    // The command takes nothing until its client has left, and has much to print for nobody.
    let service = "exec:cd /data/local/tmp; cat /fifo; tee copy; log copied $(wc -c <copy)";
    for closes_the_stream in [true, false] {
        let mut link = Link::connect(&system);
        let stream = link.flood(service);
        // As the adb server does when its client has exited, this waits for no answer.
        for _ in 0..7 {
            link.send(b"WRTE", stream, &[0; LARGEST_PAYLOAD]);
        }
        if closes_the_stream {
            link.send(b"CLSE", stream, b"");
        }
        // adbd takes packets in order, so by its answer it has seen those above.
        assert_eq!(link.open("no-such-service:"), None);
        let _still_connected = closes_the_stream.then_some(link);
        system.ok("true >/fifo");
        system.wait_for(&format!("copied {}", 8 * LARGEST_PAYLOAD));
    }
}

#[test]
fn a_command_ends_when_its_client_leaves_whatever_it_is_doing() {
    let mut system = with_fifo();
    let mut link = Link::connect(&system);
    // One frame of input, which is as good as any bytes for a stream that has no frames.
    let frame = [&[0, 2, 2, 2, 0][..], &[b'\n'; 0x02_0202]].concat();
    let mut streams = Vec::new();
    for service in ["shell,v2,raw", "shell,v2,pty", "shell,pty", "exec"] {
        let commands = [
            "sleep 1000",
            "exec sleep 1000 <&- >&- 2>&-",
            "sleep 1000 & cat /dev/zero",
        ];
        for command in commands {
            let service = format!("{service}:{command}");
            streams.extend([link.open(&service).unwrap(), link.open(&service).unwrap()]);
            link.send(b"WRTE", *streams.last().unwrap(), &frame);
        }
    }
    wait_for_count(&mut system, "sleep", streams.len());

    // A pull from a pipe whose writer says nothing.
    streams.push(link.open("exec:sleep 1000 3<>/fifo").unwrap());
    wait_for_count(&mut system, "sleep", streams.len());
    let pull = link.open("sync:").unwrap();
    link.send(b"WRTE", pull, b"RECV\x05\0\0\0/fifo");
    system.eventually("ls -l /proc/$(pidof adbd)/fd", |fds| fds.contains("/fifo"));
    link.send(b"CLSE", pull, b"");
    wait_for_count(&mut system, "sync svc", 0);

    for stream in streams {
        link.send(b"CLSE", stream, b"");
    }
    wait_for_count(&mut system, "sleep", 0);
    wait_for_count(&mut system, "shell svc", 0);
}

#[test]
fn a_hundred_streams_that_stall_both_ways_cost_the_next_one_nothing() {
    let mut system = Boot::new().adb().start();
    let mut link = Link::connect(&system);
    for _ in 0..100 {
        link.flood("exec:exec cat /dev/zero");
    }
    wait_for_count(&mut system, "cat", 100);

    let stream = link.flood(&format!("exec:head -c {LARGEST_PAYLOAD}"));
    assert!(link.read_to_end(stream).as_bytes() == [0; LARGEST_PAYLOAD]);
    // One that never waits for its turn is closed, and no other.
    let greedy = link.open("shell,v2,raw:sleep 1000").unwrap();
    for _ in 0..40 {
        let mut frame = vec![0; LARGEST_PAYLOAD];
        frame[1..5].copy_from_slice(&(LARGEST_PAYLOAD as u32 - 5).to_le_bytes());
        link.send(b"WRTE", greedy, &frame);
    }
    assert_eq!(link.read_to_end(greedy), "");
    // One that reads none of its input still has its say.
    let stream = link.flood("exec:echo last words");
    assert_eq!(link.read_to_end(stream), "last words\n");
    wait_for_count(&mut system, "cat", 100);
}
