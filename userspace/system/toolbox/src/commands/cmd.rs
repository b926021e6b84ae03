//! `cmd`, and its short forms such as `am` and `pm`. Android: `cmds/cmd`.
//!
//! They know nothing of what they run. The arguments and this process's three streams go over
//! binder to the service, which does the work and the printing, and sends an exit code back.

use super::dumpsys::dumpsys;
use super::service::find;
use crate::failure::{About, Failure, Outcome};
use alloc::{string::String, vec::Vec};
use content::Bundle;
use interfaces::IResultReceiver;
use parcel::{Interface, Shell, Strong};
use sys::sync::{Arc, Condvar, Mutex};
use sys::{fd::Fd, fs::File};

pub fn cmd(arguments: &[String]) -> Outcome {
    match arguments {
        [flag] if flag == "-l" => dumpsys(arguments),
        [service, arguments @ ..] => run(service, arguments),
        [] => Err(Failure::usage("no service is named")),
    }
}

/// Has a service run a command line.
pub fn run(name: &str, arguments: &[String]) -> Outcome {
    run_into(name, arguments, Fd::STDOUT)
}

/// Like [`run`], with another file as the command's output.
pub fn run_into(name: &str, arguments: &[String], out: Fd) -> Outcome {
    let service = find(name)?;
    // The service may not be able to open the file, and does not know the working folder.
    if name == "package"
        && let Some(path) = apk_path(arguments)
    {
        File::open(path).about(path)?.duplicate_to(Fd::STDIN)?;
        return run(
            name,
            &[&arguments[..arguments.len() - 1], &["-".into()]].concat(),
        );
    }
    let lend = |stream: Fd| stream.try_clone().map(binder::file::wrap);
    let shell = Shell {
        input: lend(Fd::STDIN)?,
        out: lend(out)?,
        err: lend(Fd::STDERR)?,
    };
    let exit = Arc::new(Exit::default());
    let receiver = Strong::<dyn IResultReceiver>::new(exit.clone());
    binder::set_method_names(interfaces::method_name);
    binder::start_thread_pool();
    let sent = service.shell_command(&shell, arguments, receiver.as_binder());
    sent.about(name)?;

    let code = *exit
        .arrived
        .wait_while(exit.code.lock(), |code| code.is_none());
    match code.unwrap_or_default() {
        0 => Ok(()),
        code => Err(Failure::Status(code & 0xff)),
    }
}

/// The last word of `pm install` or `pm install-write`, if that is the path of an APK.
fn apk_path(arguments: &[String]) -> Option<&String> {
    const WITH_VALUE: &str = "-i -p -S --abi --pkg --user --install-location --force-uuid \
        --originating-uri --referrer";
    let (verb, rest) = arguments.split_first()?;
    let (mut words, mut operands) = (rest.iter(), Vec::new());
    while let Some(word) = words.next() {
        if WITH_VALUE.split(' ').any(|option| option == word) {
            words.next();
        } else if !word.starts_with('-') {
            operands.push(word);
        }
    }
    match (verb.as_str(), &operands[..]) {
        ("install", [path]) | ("install-write", [_, _, path]) => {
            rest.last().filter(|last| last == path)
        }
        _ => None,
    }
}

#[derive(Default)]
struct Exit {
    code: Mutex<Option<i32>>,
    arrived: Condvar,
}

impl Interface for Exit {}

impl IResultReceiver for Exit {
    fn send(&self, code: i32, _data: Option<&Bundle>) -> parcel::Result<()> {
        *self.code.lock() = Some(code);
        self.arrived.notify_one();
        Ok(())
    }
}
