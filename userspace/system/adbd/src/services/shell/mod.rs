//! `adb shell`, `exec-out` and `exec-in`. Android: `shell_service.cpp`.
//!
//! The command runs in a session of its own, which gets `SIGHUP` when the client has gone.

mod relay;

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;

use adbd::request::Shell;
use adbd::shell::{self, ERRORS, EXIT};
use sys::fd::{Fd, OwnedFd};
use sys::poll::PidFd;
use sys::process::{self, Fork, Pid};
use sys::signal::{self, Action, Signal};
use sys::{Errno, Result, env, terminal, users};

use crate::stream::Client;
use relay::Relay;

const SHELL: &str = "/system/bin/sh";
const CANNOT_RUN: u8 = 126;

pub fn serve(request: &Shell, client: &Client) {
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

fn send(request: &Shell, client: &Client, kind: u8, data: &[u8]) -> Result<()> {
    if request.framed {
        client.send(&shell::encode(kind, data))
    } else {
        client.send(data)
    }
}

fn run(request: &Shell, client: &Client) -> Result<u8> {
    let (stdio, theirs): (OwnedFd, OwnedFd) = if request.on_terminal {
        terminal::open_pair()?
    } else {
        client
            .socket_pair()
            .map(|(ours, theirs)| (ours.into(), theirs.into()))?
    };
    let has_own_errors = request.framed && !request.on_terminal;
    let (errors, their_errors) = has_own_errors
        .then(|| client.socket_pair())
        .transpose()?
        .unzip();
    stdio.set_nonblocking(true)?;
    let pid = spawn(
        request,
        *theirs,
        their_errors.as_deref().copied().unwrap_or(*theirs),
    )?;
    drop((theirs, their_errors));

    let mut relay = Relay::new(request, client, stdio.into(), errors);
    // A command can close its output and go on, and must still end when its client leaves.
    let ended = relay
        .pass_streams()
        .and_then(|()| relay.wait_for(*PidFd::open(pid)?));
    if let Err(cause) = ended {
        hang_up(pid, relay, cause);
    }
    Ok(process::wait(pid)?.1.code() as u8)
}

/// Also closes the command's streams, for one that ignores the signal.
fn hang_up(pid: Pid, relay: Relay, cause: Errno) {
    match cause {
        Errno::EPIPE => {}
        Errno::ETIMEDOUT => log::info!("Hanging up on process {pid}: it has outlived its client"),
        _ => log::warn!("Hanging up on process {pid}: {cause}"),
    }
    // It may not have made its session yet.
    _ = signal::kill(-pid, Signal::HUP).or_else(|_| signal::kill(pid, Signal::HUP));
    drop(relay);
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
        _ = sys::proc::Process::own().set_oom_score_adj(0);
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
