//! Both ends of the two calls behind `dumpsys` and `cmd`. The caller lends its
//! own output to the service, which therefore prints straight to the user.
//! Android: `IBinder::dump` and `IBinder::shellCommand`.

use alloc::{string::String, vec::Vec};
use core::fmt::Write;

use crate::{
    Binder, DUMP_TRANSACTION, FIRST_CALL_TRANSACTION, FLAG_ONEWAY, Object, Parcel,
    ParcelFileDescriptor, Reader, Result, SHELL_COMMAND_TRANSACTION,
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

pub(crate) fn on_command(data: &mut Reader, run: Handler<Shell, i32>) -> Result<()> {
    let mut shell = Shell {
        input: ParcelFileDescriptor::read_bare(data)?,
        out: ParcelFileDescriptor::read_bare(data)?,
        err: ParcelFileDescriptor::read_bare(data)?,
    };
    let args: Vec<String> = data.read()?;
    let _shell_callback: Option<Binder> = data.read()?;
    let result_receiver: Option<Binder> = data.read()?;

    let exit_code = run(&mut shell, &args).unwrap_or_else(|error| {
        // If even this cannot be printed, the exit code still tells.
        let _ = writeln!(shell.err, "{error}");
        -1
    });
    if let Some(receiver) = result_receiver {
        let mut result = Parcel::for_interface(RESULT_RECEIVER);
        let no_bundle = 0;
        result.write(&exit_code).write(&no_bundle);
        receiver.transact(FIRST_CALL_TRANSACTION, result, FLAG_ONEWAY)?;
    }
    Ok(())
}
