//! The line discipline and job control, through a pseudo-terminal.

use sys::terminal::{self, Termios};

use crate::calls::*;

cases!(line_editing, raw_mode, control_c_and_hang_up);

fn pair() -> [usize; 2] {
    let (master, slave) = terminal::open_pair().unwrap();
    [master, slave].map(|fd| fd.into_raw_fd() as usize)
}

/// Linux may deliver an echo in pieces.
#[track_caller]
fn shows(master: usize, expected: &[u8]) {
    let mut shown = vec![0; expected.len()];
    Fd(master as i32).read_exact(&mut shown).unwrap();
    assert_eq!(shown, expected);
}

fn line_editing() {
    let [master, slave] = pair();
    write(master, b"ab\x7fc\r");
    shows(master, b"ab\x08 \x08c\r\n");
    write(master, b"wrong\x15one two\x17\npart\x04\x04");
    for line in [&b"ac\n"[..], b"one \n", b"part", b""] {
        reads(slave, line);
    }
}

fn raw_mode() {
    let [master, slave] = pair();
    let terminal = Fd(slave as i32);
    let mut modes = Termios::get(terminal).unwrap().raw();
    modes.set(terminal).unwrap();
    write(master, b"\x03\r");
    reads(slave, b"\x03\r");
    modes.control_characters[VMIN as usize] = 0;
    modes.control_characters[VTIME as usize] = 1;
    modes.set(terminal).unwrap();
    reads(slave, b"");
    terminal::set_size(Fd(master as i32), 24, 80).unwrap();
    let size = terminal::size(terminal).unwrap();
    assert_eq!((size.rows, size.columns), (24, 80));
    write(slave, b"bye\n");
    close(slave);
    shows(master, b"bye\r\n");
    refused!(EIO: __NR_read, master, &mut [0_u8; 1], 1);
}

fn control_c_and_hang_up() {
    for signal in [SIGINT, SIGHUP] {
        let [master, slave] = pair();
        let session = spawn(|| {
            close(master);
            sys::signal::set_action(sys::signal::Signal::INT, sys::signal::Action::Default)
                .unwrap();
            sys::process::new_session().unwrap();
            refused!(ENXIO: __NR_openat, HERE, c"/dev/tty", O_RDWR);
            terminal::make_controlling(Fd(slave as i32)).unwrap();
            write(open(c"/dev/tty", O_RDWR), b"ready");
            must!(__NR_ppoll, 0, 0, &mut [60_i64, 0], 0, 8);
        });
        shows(master, b"ready");
        assert_eq!(
            terminal::foreground_group(Fd(slave as i32)),
            Err(Errno::ENOTTY)
        );
        if signal == SIGINT {
            write(master, b"\x03")
        } else {
            close(master)
        }
        assert_eq!(join(session), 128 + signal);
    }
}
