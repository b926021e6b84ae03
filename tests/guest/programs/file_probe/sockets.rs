//! Unix sockets.

use linux_raw_sys::net::*;

use crate::calls::*;

cases!(
    names_of_sockets,
    backlog,
    shutdown_and_reset,
    peeking_and_truncation,
    large_transfers,
    full_datagram_socket,
    senders_credentials,
    descriptors_mark_a_boundary,
    cycles_are_collected,
    long_chain_of_sockets,
);

fn socket(kind: u32) -> usize {
    must!(__NR_socket, AF_UNIX, kind, 0)
}

fn address(name: &[u8]) -> Vec<u8> {
    [&[1, 0], name].concat()
}

fn bound(kind: u32, name: &[u8]) -> usize {
    let fd = socket(kind);
    must!(__NR_bind, fd, &address(name)[..], 2 + name.len());
    fd
}

fn connect(fd: usize, name: &[u8]) -> sys::Result<usize> {
    call!(__NR_connect, fd, &address(name)[..], 2 + name.len()).map(|_| fd)
}

fn send_control(fd: usize, kind: u32, words: &[u32]) -> sys::Result<usize> {
    let control = [&[16 + 4 * words.len() as u32, 0, SOL_SOCKET, kind], words].concat();
    let piece = [b"x".register(), 1];
    let header = [
        0,
        0,
        (&piece).register(),
        1,
        (&control[..]).register(),
        4 * control.len(),
        0,
    ];
    call!(__NR_sendmsg, fd, &header, 0)
}

pub fn pass(socket: usize, fd: usize) -> sys::Result<usize> {
    send_control(socket, SCM_RIGHTS, &[fd as u32])
}

/// How many bytes came, the first control message's words, and the flags.
fn receive(fd: usize, control_len: usize) -> (usize, [u32; 4], u32) {
    let (mut bytes, mut control) = ([0_u8; 16], [[0_u32; 4]; 2]);
    let piece = [(&mut bytes).register(), 16];
    let mut header = [
        0,
        0,
        (&piece).register(),
        1,
        (&mut control).register(),
        control_len,
        0,
    ];
    let len = must!(__NR_recvmsg, fd, &mut header, 0);
    (len, control[1], header[6] as u32)
}

fn names_of_sockets() {
    let name_of = |number: u32, fd: usize| {
        let (mut name, mut len) = ([0_u8; 110], 110_u32);
        must!(number, fd, &mut name, &mut len);
        name[2..len as usize].to_vec()
    };
    let listener = bound(SOCK_STREAM, b"\0abstract");
    refused!(EADDRINUSE: __NR_bind, socket(SOCK_STREAM), &address(b"\0abstract")[..], 11);
    refused!(EINVAL: __NR_listen, socket(SOCK_STREAM), 1);
    must!(__NR_listen, listener, 1);
    let client = connect(bound(SOCK_STREAM, b"path"), b"\0abstract").unwrap();
    assert_eq!(
        connect(client, b"\0abstract"),
        Err(Errno(linux_raw_sys::errno::EISCONN as i32))
    );
    let server = must!(__NR_accept, listener, 0, 0);
    assert_eq!(name_of(__NR_getpeername, server), b"path\0");
    assert_eq!(name_of(__NR_getsockname, server), b"\0abstract");
    assert_eq!(name_of(__NR_getsockname, bound(SOCK_DGRAM, b"")).len(), 6);
    assert_eq!(connect(socket(SOCK_DGRAM), b"path"), Err(Errno::EPROTOTYPE));
    refused!(ENXIO: __NR_openat, HERE, c"path", O_RDONLY);
    fs::set_permissions("path", 0o660).unwrap();
    become_app();
    assert_eq!(connect(socket(SOCK_STREAM), b"path"), Err(Errno::EACCES));
}

fn backlog() {
    let listener = bound(SOCK_STREAM, b"server");
    must!(__NR_listen, listener, 1);
    let hurried = || connect(socket(SOCK_STREAM | O_NONBLOCK), b"server");
    let (_, second) = (hurried().unwrap(), hurried().unwrap());
    assert_eq!(hurried(), Err(Errno::EAGAIN));
    let patient = spawn(|| _ = connect(socket(SOCK_STREAM), b"server").unwrap());
    must!(__NR_accept, listener, 0, 0);
    assert_eq!(join(patient), 0);
    close(listener);
    refused!(ECONNRESET: __NR_read, second, &mut [0_u8; 1], 1);
}

fn shutdown_and_reset() {
    let [a, b] = socket_pair(SOCK_STREAM);
    write(a, b"last");
    must!(__NR_shutdown, a, SHUT_WR);
    assert_eq!(poll(b, POLLIN | POLLRDHUP, 0), POLLIN | POLLRDHUP);
    reads(b, b"last");
    reads(b, b"");
    refused!(EPIPE: __NR_sendto, a, b"x", 1, MSG_NOSIGNAL, 0, 0);
    write(b, b"never read");
    close(a);
    assert_eq!(poll(b, 0, 0), POLLERR | POLLHUP);
    refused!(ECONNRESET: __NR_read, b, &mut [0_u8; 1], 1);
    reads(b, b"");
    assert_eq!(
        poll(socket(SOCK_STREAM), POLLIN | POLLOUT, 0),
        POLLOUT | POLLHUP
    );
}

fn peeking_and_truncation() {
    let ([a, b], mut bytes) = (socket_pair(SOCK_DGRAM), [0_u8; 4]);
    write(a, b"");
    write(a, b"longer than sixteen bytes");
    reads(b, b"");
    assert_eq!(
        must!(__NR_recvfrom, b, &mut bytes, 4, MSG_PEEK | MSG_TRUNC, 0, 0),
        25
    );
    assert_eq!(receive(b, 0), (16, [0; 4], MSG_TRUNC));
    must!(
        __NR_setsockopt,
        b,
        SOL_SOCKET,
        SO_RCVTIMEO_OLD,
        &[0_i64, 10_000],
        16
    );
    refused!(EAGAIN: __NR_read, b, &mut bytes, 4);
    let [a, b] = socket_pair(SOCK_STREAM);
    write(a, b"ab");
    write(a, b"cd");
    assert_eq!(
        (
            must!(__NR_recvfrom, b, &mut bytes, 4, MSG_PEEK, 0, 0),
            &bytes
        ),
        (4, b"abcd")
    );
    reads(b, b"abcd");
}

fn large_transfers() {
    let sent: Vec<u8> = (0..1_000_000_u32).map(|at| (at % 251) as u8).collect();
    let ([a, b], mut got) = (socket_pair(SOCK_STREAM), vec![0_u8; sent.len()]);
    let writer = spawn(|| write(a, &sent));
    assert_eq!(
        must!(
            __NR_recvfrom,
            b,
            &mut got[..],
            sent.len(),
            MSG_WAITALL,
            0,
            0
        ),
        sent.len()
    );
    assert!(got == sent && join(writer) == 0);
    let [a, b] = socket_pair(SOCK_SEQPACKET);
    refused!(EMSGSIZE: __NR_write, a, &sent[..], sent.len());
    write(a, &sent[1..100_001]);
    assert_eq!(must!(__NR_read, b, &mut got[..], sent.len()), 100_000);
    assert!(got[..100_000] == sent[1..100_001]);
}

fn full_datagram_socket() {
    let server = bound(SOCK_DGRAM | O_NONBLOCK, b"log");
    let client = connect(socket(SOCK_DGRAM | O_NONBLOCK), b"log").unwrap();
    while call!(__NR_write, client, b"line", 4).is_ok() {}
    assert_eq!(poll(client, POLLOUT, 0), 0);
    let reader = spawn(|| while call!(__NR_read, server, &mut [0_u8; 4], 4).is_ok() {});
    assert_eq!((poll(client, POLLOUT, 60), join(reader)), (POLLOUT, 0));
}

fn senders_credentials() {
    let [a, b] = socket_pair(SOCK_STREAM);
    must!(__NR_setsockopt, b, SOL_SOCKET, SO_PASSCRED, &1_u32, 4);
    let app = spawn(|| {
        become_app();
        let claim = [sys::process::id() as u32, 0, APP];
        assert_eq!(send_control(a, SCM_CREDENTIALS, &claim), Err(Errno::EPERM));
        write(a, b"app");
    });
    assert_eq!(join(app), 0);
    write(a, b"root");
    assert_eq!(receive(b, 32), (3, [app as u32, APP, APP, 0], 0));
    assert_eq!(receive(b, 0), (4, [0; 4], MSG_CTRUNC));
}

fn descriptors_mark_a_boundary() {
    let ([a, b], [reader, writer]) = (socket_pair(SOCK_STREAM), pipe(0));
    assert_eq!(pass(a, 999), Err(Errno::EBADF));
    send_control(a, SCM_RIGHTS, &[writer as u32; 2]).unwrap();
    write(a, b"later");
    close(writer);
    let (len, [fd, ..], flags) = receive(b, 20);
    assert_eq!((len, flags), (1, MSG_CTRUNC));
    close(fd as usize);
    assert_eq!(poll(reader, POLLIN, 0), POLLHUP);
}

/// A pipe's end in the ring shows when the ring is freed.
fn cycles_are_collected() {
    let [[a, a_peer], [b, b_peer], [keeper, keeper_peer]] = [SOCK_STREAM; 3].map(socket_pair);
    let [reader, writer] = pipe(0);
    for (through, fd) in [(a_peer, b), (b_peer, a), (b_peer, writer), (keeper_peer, a)] {
        pass(through, fd).unwrap();
    }
    [a, b, writer, a_peer, b_peer].into_iter().for_each(close);
    assert_eq!(
        poll(reader, POLLIN, 0),
        0,
        "the keeper can still reach the ring"
    );
    let a = receive(keeper, 24).1[0] as usize;
    assert_eq!(poll(a, POLLIN, 0) & POLLIN, POLLIN);
    close(a);
    // Linux looks for cycles when some socket is freed.
    close(keeper);
    assert_eq!(poll(reader, POLLIN, 60), POLLHUP);
}

/// Freeing it must not recurse.
fn long_chain_of_sockets() {
    let [reader, mut held] = pipe(0);
    for _ in 0..300 {
        let [holder, peer] = socket_pair(SOCK_STREAM);
        pass(peer, held).unwrap();
        [peer, held].into_iter().for_each(close);
        held = holder;
    }
    close(held);
    assert_eq!(poll(reader, POLLIN, 60), POLLHUP);
}
