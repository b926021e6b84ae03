//! `adb shell` and `adb exec-out`. Android: `shell_service.cpp`.
//!
//! The command runs in a session of its own. When the client goes, that gets `SIGHUP`.

use alloc::string::String;
use alloc::vec::Vec;
use alloc::{format, vec};

use adbd::request::Shell;
use adbd::shell::{self, ERRORS, EXIT, Input, OUTPUT};
use sys::fd::{Fd, OwnedFd};
use sys::net::{Kind, Socket};
use sys::poll::{self, PollFd, READABLE, WRITABLE};
use sys::process::{self, Fork, Pid};
use sys::signal::{self, Action, Signal};
use sys::{Errno, Result, env, terminal, users};

const SHELL: &str = "/system/bin/sh";
const CANNOT_RUN: u8 = 126;

struct Subprocess<'a> {
    request: &'a Shell,
    client: &'a Socket,
    /// Its input and output: a terminal's master, or a socket.
    stdio: Socket,
    errors: Option<Socket>,
    /// What the client has sent, and has yet to be understood.
    frames: Vec<u8>,
    /// What is on its way to the command's input.
    input: Vec<u8>,
}

pub fn serve(request: &Shell, client: &Socket) {
    let status = run(request, client).unwrap_or_else(|error| {
        _ = send(
            request,
            client,
            ERRORS,
            format!("adbd: cannot run {SHELL}: {error}\n").as_bytes(),
        );
        CANNOT_RUN
    });
    if request.framed {
        _ = send(request, client, EXIT, &[status]);
    }
}

fn send(request: &Shell, client: &Socket, kind: u8, data: &[u8]) -> Result<()> {
    if request.framed {
        client.send_all(&shell::encode(kind, data))
    } else {
        client.send_all(data)
    }
}

fn run(request: &Shell, client: &Socket) -> Result<u8> {
    let (stdio, theirs): (OwnedFd, OwnedFd) = match request.on_terminal {
        true => terminal::open_pair()?,
        false => Socket::pair(Kind::Stream).map(|(ours, theirs)| (ours.into(), theirs.into()))?,
    };
    let has_own_errors = request.framed && !request.on_terminal;
    let (errors, their_errors) = has_own_errors
        .then(|| Socket::pair(Kind::Stream))
        .transpose()?
        .unzip();
    stdio.set_nonblocking(true)?;
    let pid = spawn(
        request,
        *theirs,
        their_errors.as_deref().copied().unwrap_or(*theirs),
    )?;
    drop((theirs, their_errors));

    let (frames, input) = (Vec::new(), Vec::new());
    let mut subprocess = Subprocess {
        request,
        client,
        stdio: stdio.into(),
        errors,
        frames,
        input,
    };
    if subprocess.relay().is_err() {
        // It may not have made its session yet.
        _ = signal::kill(-pid, Signal::HUP).or_else(|_| signal::kill(pid, Signal::HUP));
        drop(subprocess);
    }
    Ok(process::wait(pid)?.1.code() as u8)
}

fn spawn(request: &Shell, stdio: Fd, errors: Fd) -> Result<Pid> {
    let user = users::name(process::uid());
    let mut variables: Vec<String> = env::vars()
        .iter()
        .map(|(name, value)| format!("{name}={value}"))
        .collect();
    variables.extend([
        "HOME=/".into(),
        format!("SHELL={SHELL}"),
        format!("USER={user}"),
        format!("LOGNAME={user}"),
    ]);
    variables.extend(
        request
            .terminal_type
            .iter()
            .map(|name| format!("TERM={name}")),
    );
    let arguments = ["sh", "-c", &request.command];
    let arguments = &arguments[..if request.command.is_empty() { 1 } else { 3 }];
    if let Fork::Parent(pid) = process::fork()? {
        return Ok(pid);
    }
    let prepare = || {
        process::new_session()?;
        if request.on_terminal {
            terminal::make_controlling(stdio)?;
        }
        // init shields adbd from the out-of-memory killer, but not what adbd runs.
        _ = sys::fs::write("/proc/self/oom_score_adj", "0");
        signal::set_action(Signal::PIPE, Action::Default)?;
        [stdio, stdio, errors]
            .into_iter()
            .zip(0..)
            .try_for_each(|(fd, to)| fd.duplicate_to(Fd(to)))
    };
    let error = prepare()
        .err()
        .unwrap_or_else(|| process::exec(SHELL, arguments, &variables));
    _ = writeln!(errors, "adbd: cannot run {SHELL}: {error}");
    process::exit(CANNOT_RUN.into())
}

impl Subprocess<'_> {
    /// Passes bytes both ways until the command has closed its output. Fails if the client goes.
    fn relay(&mut self) -> Result<()> {
        let mut buffer = vec![0; 32 << 10];
        let mut outputs = vec![(OUTPUT, *self.stdio)];
        outputs.extend(self.errors.as_deref().map(|errors| (ERRORS, *errors)));
        while !outputs.is_empty() {
            self.feed()?;
            // While input waits for the command, more of it is left with the client.
            let is_fed = self.input.is_empty();
            let mut fds = vec![PollFd::new(
                **self.client,
                if is_fed { READABLE } else { 0 },
            )];
            fds.extend(outputs.iter().map(|&(_, fd)| PollFd::new(fd, READABLE)));
            fds.extend((!is_fed).then(|| PollFd::new(*self.stdio, WRITABLE)));
            poll::poll(&mut fds, None)?;

            if fds[0].ready() != 0 {
                match self.client.read(&mut buffer)? {
                    len @ 1.. if is_fed => self.frames.extend(&buffer[..len]),
                    _ => return Err(Errno::EPIPE),
                }
            }
            for index in (0..outputs.len())
                .rev()
                .filter(|index| fds[1 + index].ready() != 0)
            {
                let (kind, fd) = outputs[index];
                match fd.read(&mut buffer) {
                    Ok(len @ 1..) => send(self.request, self.client, kind, &buffer[..len])?,
                    Err(Errno::EAGAIN) => {}
                    _ => drop(outputs.remove(index)),
                }
            }
        }
        Ok(())
    }

    /// Acts on what the client has sent, until the command takes no more.
    fn feed(&mut self) -> Result<()> {
        loop {
            while !self.input.is_empty() {
                match self.stdio.write(&self.input) {
                    Ok(len) => drop(self.input.drain(..len)),
                    Err(Errno::EAGAIN) => return Ok(()),
                    Err(_) => self.input.clear(),
                }
            }
            let next = match self.request.framed {
                true => shell::take(&mut self.frames).map_err(|_| Errno::EINVAL)?,
                false => (!self.frames.is_empty()).then(|| Input::Bytes(self.frames.split_off(0))),
            };
            match (next, self.request.on_terminal) {
                (None, _) => return Ok(()),
                (Some(Input::Bytes(bytes)), _) => self.input = bytes,
                (Some(Input::Size(rows, columns)), true) => {
                    terminal::set_size(*self.stdio, rows, columns)?
                }
                (Some(Input::End), false) => self.stdio.shutdown_write()?,
                // A terminal cannot be half closed, and a socket has no size.
                (Some(_), _) => {}
            }
        }
    }
}
