//! The shell and every command-line tool, in one program. Android: `toybox`, `toolbox` and `mksh`.
//!
//! Each command in `/system/bin` is a symbolic link to this program, which looks up the name that
//! it was called by in the table of `commands`.
//!
//! ```text
//! commands/   one function for each command, and the table
//! sh/         the shell, which is the largest of them
//! editor/     its line editor                    } no system calls: public, so that
//! language/   its grammar, patterns and numbers  } tests on the host reach them
//! options.rs, input.rs, output.rs, failure.rs    what every command shares
//! ```

#![cfg_attr(not(test), no_std)]
#![forbid(unsafe_code)]

extern crate alloc;

#[macro_use]
mod output;

pub mod editor;
pub mod language;

mod commands;
mod failure;
mod input;
mod options;
mod sh;

/// Runs the command that the program was called as, and gives its exit status.
pub fn main() -> i32 {
    liblog::crash::install();
    liblog::crash::also_print();
    let (mut name, mut arguments) = (sys::env::program_name(), sys::env::args());
    arguments.drain(..arguments.len().min(1));
    if name == "toolbox" {
        if arguments.is_empty() {
            commands::all().for_each(|command| sys::println!("{}", command.name));
            return 0;
        }
        name = arguments.remove(0);
    }
    match commands::find(&name) {
        Some(command) => command.run(&arguments),
        None => {
            sys::eprintln!("toolbox: unknown command {name}");
            127
        }
    }
}
