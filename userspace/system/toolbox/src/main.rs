//! The shell and every command-line tool, in one program. Android: `toybox`, `toolbox` and `mksh`.
//!
//! Each command in `/system/bin` is a symbolic link to this program, which looks up the name that
//! it was called by in the table of [`commands`].

#![no_std]
#![no_main]
#![forbid(unsafe_code)]

extern crate alloc;

#[macro_use]
mod output;

mod commands;
mod failure;
mod input;
mod options;
mod sh;

sys::main!(main);

fn main() -> i32 {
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
