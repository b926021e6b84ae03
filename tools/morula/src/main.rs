//! The `morula` command. The Makefile's targets are thin calls to it.

#![forbid(unsafe_code)]

mod cli;

use std::process::ExitCode;

fn main() -> ExitCode {
    match cli::run() {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => match error.downcast() {
            Ok(cli::Status(status)) => status.into(),
            Err(error) => {
                eprintln!("morula: {error:#}");
                ExitCode::FAILURE
            }
        },
    }
}
