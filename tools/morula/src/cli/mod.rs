//! The command line: one table of commands, each with its own help.

mod app;
mod boot;
mod boot_options;
mod build;
mod dex;
mod gdb;
mod pack;
mod record;
mod run_commands;
mod trace;
mod variables;

use anyhow::{Context, Result, anyhow};
use lexopt::{Arg, Parser, ValueExt};

pub use run_commands::Status;

struct Command {
    name: &'static str,
    summary: &'static str,
    help: &'static str,
    run: fn(Parser) -> Result<()>,
}

const COMMANDS: &[Command] = &[
    app::NEW,
    app::RUN,
    app::BUILD,
    boot::BOOT,
    gdb::GDB,
    record::RECORD,
    record::REPLAY,
    trace::TRACE,
    pack::PACK,
    dex::DEX,
    build::IMAGE,
    build::DIST,
    build::LINT,
];

/// Runs the command that the process's arguments name.
pub fn run() -> Result<()> {
    let mut words = std::env::args_os().skip(1);
    let name = words.next().unwrap_or("help".into());
    let mut words = Vec::from_iter(words);
    if name == "--version" || name == "-V" {
        println!("morula {}", env!("CARGO_PKG_VERSION"));
    } else if name == "help" && !words.is_empty() {
        print_help(find(&words.remove(0))?);
    } else if name == "help" || name == "--help" || name == "-h" {
        print_overview();
    } else {
        let command = find(&name)?;
        let mut options = words.iter().take_while(|word| *word != "--");
        if options.any(|word| word == "--help" || word == "-h") {
            print_help(command);
        } else {
            (command.run)(Parser::from_args(words))?;
        }
    }
    Ok(())
}

fn find(name: &std::ffi::OsStr) -> Result<&'static Command> {
    let command = COMMANDS.iter().find(|command| name == command.name);
    command.with_context(|| format!("no command {name:?}; try `morula --help`"))
}

fn print_overview() {
    println!("Builds, boots and inspects Morula.\n\nUsage: morula COMMAND [OPTIONS]\n");
    for command in COMMANDS {
        println!("  {:8}{}", command.name, command.summary);
    }
    println!("\n`morula COMMAND --help` says more.");
}

fn print_help(command: &Command) {
    println!("{}.\n\nUsage: {}", command.summary, command.help);
}

/// Parses the value of the option that `parser` has just returned.
fn value<T>(parser: &mut Parser, option: &str) -> Result<T>
where
    T: std::str::FromStr<Err: std::fmt::Display>,
{
    let text = parser.value()?.string()?;
    text.parse()
        .map_err(|error| anyhow!("{option} cannot be {text:?}: {error}"))
}

fn unexpected(argument: Arg) -> anyhow::Error {
    anyhow!("{}; try --help", argument.unexpected())
}
