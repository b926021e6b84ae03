//! Both ends of the two calls behind `dumpsys` and `cmd`. The caller lends its
//! own output to the service, which therefore prints straight to the user.
//! Android: `IBinder::dump` and `IBinder::shellCommand`.

use alloc::{string::String, sync::Arc, vec::Vec};
use core::fmt::Write;
use core::sync::atomic::{AtomicI32, Ordering::Relaxed};

use crate::{
    Binder, DUMP_TRANSACTION, Error, FIRST_CALL_TRANSACTION, FLAG_ONEWAY, FileDescriptor, Object,
    Parcel, ParcelFileDescriptor, Reader, Result, SHELL_COMMAND_TRANSACTION,
};

/// The interface of the object that is sent a command's exit code.
pub const RESULT_RECEIVER: &str = "com.android.internal.os.IResultReceiver";

/// The standard streams of whoever typed a command. `writeln!` works on them.
#[derive(Clone, Debug)]
pub struct Shell {
    /// Standard input.
    pub input: ParcelFileDescriptor,
    /// Standard output.
    pub out: ParcelFileDescriptor,
    /// Standard error.
    pub err: ParcelFileDescriptor,
}

impl Binder {
    /// Has the object describe its state on `out`.
    pub fn dump(&self, out: &ParcelFileDescriptor, args: &[String]) -> Result<()> {
        let mut data = Parcel::new();
        data.write_object(Object::File(out.clone())).write(args);
        self.transact(DUMP_TRANSACTION, data, 0).map(drop)
    }

    /// Has the object run a command, and send the exit code to `result_receiver`.
    pub fn shell_command(
        &self,
        shell: &Shell,
        args: &[String],
        result_receiver: &Binder,
    ) -> Result<()> {
        let mut data = Parcel::new();
        for stream in [&shell.input, &shell.out, &shell.err] {
            data.write_object(Object::File(stream.clone()));
        }
        let shell_callback: Option<Binder> = None;
        data.write(args)
            .write(&shell_callback)
            .write(result_receiver);
        self.transact(SHELL_COMMAND_TRANSACTION, data, 0).map(drop)
    }
}

type Handler<'a, Output, T> = &'a dyn Fn(&mut Output, &[String]) -> Result<T>;

pub(crate) fn on_dump(data: &mut Reader, dump: Handler<String, ()>) -> Result<()> {
    let out = ParcelFileDescriptor::read_bare(data)?;
    let mut text = String::new();
    let result = dump(&mut text, &data.read::<Vec<String>>()?);
    if let Err(error) = &result {
        writeln!(text, "{error}")?;
    }
    out.write_all(text.as_bytes()).and(result)
}

/// What a shell reports for a program that wrote to a closed pipe: 128 and `SIGPIPE`.
const EXIT_BROKEN_PIPE: i32 = 141;

/// A command's output. It keeps the status of a write that failed, which `writeln!` throws away.
struct Output {
    file: ParcelFileDescriptor,
    failure: Arc<AtomicI32>,
}

impl FileDescriptor for Output {
    fn raw(&self) -> i32 {
        self.file.raw()
    }

    fn read(&self, buffer: &mut [u8]) -> Result<usize> {
        self.file.read(buffer)
    }

    fn write_all(&self, bytes: &[u8]) -> Result<()> {
        let remember = |error: &Error| self.failure.store(error.status(), Relaxed);
        self.file.write_all(bytes).inspect_err(remember)
    }
}

pub(crate) fn on_command(data: &mut Reader, run: Handler<Shell, i32>) -> Result<()> {
    let failure = Arc::new(AtomicI32::new(0));
    let mut shell = Shell {
        input: ParcelFileDescriptor::read_bare(data)?,
        out: ParcelFileDescriptor::new(Output {
            file: ParcelFileDescriptor::read_bare(data)?,
            failure: failure.clone(),
        }),
        err: ParcelFileDescriptor::read_bare(data)?,
    };
    let args: Vec<String> = data.read()?;
    let _shell_callback: Option<Binder> = data.read()?;
    let result_receiver: Option<Binder> = data.read()?;

    let outcome = run(&mut shell, &args);
    // If even a complaint cannot be printed, the exit code still tells.
    let exit_code = match (outcome, Error::from_status(failure.load(Relaxed))) {
        (Ok(code), _) => code,
        (Err(error), Error::Status(0)) => {
            let _ = writeln!(shell.err, "{error}");
            -1
        }
        // This is `EPIPE`'s status. The reader has had enough, as `head` has, and wants no more.
        (Err(_), Error::DeadObject) => EXIT_BROKEN_PIPE,
        (Err(_), cause) => {
            let _ = writeln!(shell.err, "Cannot write the output: {cause}");
            1
        }
    };
    if let Some(receiver) = result_receiver {
        let mut result = Parcel::for_interface(RESULT_RECEIVER);
        let no_bundle = 0;
        result.write(&exit_code).write(&no_bundle);
        receiver.transact(FIRST_CALL_TRANSACTION, result, FLAG_ONEWAY)?;
    }
    Ok(())
}
