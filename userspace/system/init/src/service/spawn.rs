//! Makes a service's process: fork, set up, exec. Android: `Service::Start`.
//!
//! init opens the service's sockets and files, and then forks. Until `exec` the child is still
//! init's code, and still root. It uses that moment to take what else the rc file asks for, and
//! gives up root last. So a daemon needs no privilege to get sockets, a priority or limits.

use crate::logger;
use crate::rc::{Definition, SocketOption};
use alloc::{collections::BTreeMap, format, string::String, string::ToString, vec::Vec};
use sys::abi::{O_CREAT, O_NOCTTY, O_NONBLOCK, O_RDWR, O_TRUNC, O_WRONLY};
use sys::fd::{Fd, OwnedFd};
use sys::fs::{self, File};
use sys::net::{Kind, Socket};
use sys::process::{self, Fork, Pid};

type Environment = BTreeMap<String, String>;

/// A socket or a file that init opens for a service.
struct Descriptor {
    /// The environment variable that tells the service its number.
    variable: String,
    fd: OwnedFd,
}

/// Starts the program `arguments[0]` as `service` says. Only the parent returns.
pub fn spawn(service: &Definition, arguments: &[String], shared: &Environment) -> sys::Result<Pid> {
    // The service's own `setenv` wins over `export`.
    let mut environment = shared.clone();
    environment.extend(service.environment.iter().cloned());
    // The sockets exist before the program does, so clients can connect at once, and wait.
    let descriptors = open_descriptors(service);
    if let Fork::Parent(pid) = process::fork()? {
        // Our copies of the descriptors close here, so each socket ends when the service does.
        return Ok(pid);
    }

    logger::forget_queue();
    for Descriptor { variable, fd } in &descriptors {
        // `exec` closes all of init's descriptors but these.
        let _ = fd.set_close_on_exec(false);
        environment.insert(variable.clone(), fd.as_raw_fd().to_string());
    }
    let assignment = |(name, value)| format!("{name}={value}");
    let environment = Vec::from_iter(environment.iter().map(assignment));
    let failure = match set_up_process(service) {
        Ok(()) => {
            let error = process::exec(&arguments[0], arguments, &environment);
            format!("cannot execve('{}'): {error}", arguments[0])
        }
        // It must not run with other rights than its rc file names.
        Err(failure) => failure,
    };
    log::error!("Service '{}': {failure}", service.name);
    // To return would make a second init. 127 is what a shell gives for a command it cannot find.
    process::exit(127)
}

/// Takes the service's sockets out of `/dev/socket`.
pub fn remove_sockets(service: &Definition) {
    for socket in &service.sockets {
        let _ = fs::remove_file(&format!("/dev/socket/{}", socket.name));
    }
}

/// Writes a whole file without ever waiting, as init must.
pub fn write_file(path: &str, contents: &[u8]) -> sys::Result<()> {
    let flags = O_WRONLY | O_CREAT | O_TRUNC | O_NONBLOCK | O_NOCTTY;
    File::open_with(path, flags, 0o600)?.write_all(contents)
}

/// Opens what the `socket` and `file` options name.
fn open_descriptors(service: &Definition) -> Vec<Descriptor> {
    let sockets = service.sockets.iter();
    let sockets = sockets.map(|socket| ("SOCKET", &socket.name, create_socket(socket)));
    let files = service.files.iter();
    let files = files.map(|(path, flags)| ("FILE", path, open_file(path, *flags)));
    let mut opened = Vec::new();
    for (kind, name, result) in sockets.chain(files) {
        let plain = name.replace(|c: char| !c.is_ascii_alphanumeric(), "_");
        let variable = format!("ANDROID_{kind}_{plain}");
        match result {
            Ok(fd) => opened.push(Descriptor { variable, fd }),
            // The service starts anyway, and decides whether it can do without.
            Err(error) => log::warn!("Service '{}': cannot open '{name}': {error}", service.name),
        }
    }
    opened
}

fn create_socket(option: &SocketOption) -> sys::Result<OwnedFd> {
    let path = format!("/dev/socket/{}", option.name);
    // `bind` refuses a name that exists.
    let _ = fs::remove_file(&path);
    // Nobody may connect before the socket has its owner and its mode.
    let umask = fs::umask(0o777);
    let socket = Socket::bind(&path, option.kind);
    fs::umask(umask);
    let socket = socket?;
    // Set before any message can arrive, or the first ones would name no sender.
    if option.passes_credentials {
        socket.pass_credentials()?;
    }
    if option.kind != Kind::Datagram {
        socket.listen(64)?;
    }
    fs::chown(&path, option.user, option.group)?;
    fs::set_permissions(&path, option.mode)?;
    Ok(socket.into())
}

fn open_file(path: &str, flags: u32) -> sys::Result<OwnedFd> {
    // Opening a FIFO can wait, and init must not. The service gets an ordinary descriptor.
    let file = File::open_with(path, flags | O_NONBLOCK | O_NOCTTY, 0)?;
    file.set_nonblocking(false)?;
    Ok(file.into())
}

/// Runs in the child. Android: the child's half of `Start`, and `SetProcessAttributes`.
fn set_up_process(service: &Definition) -> Result<(), String> {
    let failed = |what: &'static str| move |error| format!("cannot set {what}: {error}");
    // What a service creates is its own, unless it says otherwise.
    fs::umask(0o077);
    // init blocks SIGCHLD to read it from a descriptor, and a mask outlives `exec`.
    sys::signal::unblock_all().map_err(failed("the signal mask"))?;
    open_standard_streams(service.console.as_deref()).map_err(failed("the standard streams"))?;
    for path in &service.writepid {
        if let Err(error) = write_file(path, process::id().to_string().as_bytes()) {
            log::warn!(
                "Service '{}': cannot write its pid to {path}: {error}",
                service.name
            );
        }
    }
    // Only root may lower a score, raise a hard limit or raise a priority.
    if let Some(score) = service.oom_score_adjust {
        let written = sys::proc::Process::own().set_oom_score_adj(score);
        written.map_err(failed("oom_score_adj"))?;
    }
    for limit in &service.limits {
        process::set_limit(limit.resource, limit.soft, limit.hard).map_err(failed("a limit"))?;
    }
    if let Some(priority) = service.priority {
        process::set_priority(0, priority).map_err(failed("the priority"))?;
    }
    set_credentials(service).map_err(failed("the credentials"))
}

/// Also gives the service a process group of its own, so that its children can die with it.
fn open_standard_streams(console: Option<&str>) -> sys::Result<()> {
    let file = File::open_with(console.unwrap_or("/dev/null"), O_RDWR | O_NOCTTY, 0)?;
    if console.is_some() {
        // Only the leader of a session can take a terminal, and so get its Ctrl-C.
        process::new_session()?;
        // If another service has the terminal, this one can still print on it.
        let _ = sys::terminal::make_controlling(*file);
    } else {
        process::set_group(0, 0)?;
    }
    for stream in [Fd::STDIN, Fd::STDOUT, Fd::STDERR] {
        file.duplicate_to(stream)?;
    }
    Ok(())
}

fn set_credentials(service: &Definition) -> sys::Result<()> {
    if let Some(mask) = service.capabilities {
        // Leaving root would drop them all. Keep them, but shut out for good those not named.
        process::keep_capabilities(true)?;
        process::bound_capabilities(mask)?;
    }
    // The first group is the gid. The groups come before the user, who may not change them.
    let (&group, others) = service.groups.split_first().unwrap_or((&0, &[]));
    process::set_gid(group)?;
    process::set_groups(others)?;
    process::set_uid(service.user)?;
    if let Some(mask) = service.capabilities {
        // Of a user other than root, only the ambient capabilities outlive `exec`.
        process::raise_ambient_capabilities(mask)?;
    }
    Ok(())
}
