//! The shell and every command-line tool, in one program. Android: `toybox`, `toolbox` and `mksh`.
//!
//! Each command in `/system/bin` is a symbolic link to this program, which looks up the name that
//! it was called by in the table of [`commands`].

#![cfg_attr(not(test), no_std)]
#![forbid(unsafe_code)]

extern crate alloc;

#[macro_use]
mod output;

mod commands;
pub mod editor;
mod failure;
mod input;
pub mod language;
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
