//! The options of `morula boot`, `run` and `record`, from the command line and the environment.

use std::path::PathBuf;
use std::str::FromStr;

use anyhow::{Error, Result, bail};
use lexopt::Arg::{Long, Value};
use lexopt::{Parser, ValueExt};
use morula::image::Java;
use morula::workspace::Profile;

use super::variables::{all_or_variable, or_variable, words_or_variable};
use super::{unexpected, value};

/// What the user has asked for. `None` leaves the choice to us.
#[derive(Default)]
pub struct Options {
    pub cpus: Option<Cpus>,
    pub memory: Option<String>,
    pub append: Vec<String>,
    pub overlays: Vec<PathBuf>,
    pub data: Option<PathBuf>,
    pub gui: Option<Gui>,
    pub adb_port: Option<u16>,
    pub gdb_port: Option<u16>,
    pub halted: bool,
    pub profile: Option<Profile>,
    pub java: Option<Java>,
    pub kernel: Option<Kernel>,
    pub qemu_arguments: Vec<String>,
}

/// How many CPUs: a GICv2 serves eight at most.
pub struct Cpus(pub u32);

pub enum Gui {
    Hidden,
    Window,
    Vnc,
}

#[derive(PartialEq, Eq)]
pub enum Kernel {
    Morula,
    Linux,
}

impl Options {
    pub fn parse(parser: Parser) -> Result<Self> {
        Self::parse_with(parser, |_, _| Ok(false))
    }

    /// For a command that has more: `other` gets the name of any other long option, takes its
    /// value, and says whether it knew it.
    pub fn parse_with(
        mut parser: Parser,
        mut other: impl FnMut(&str, &mut Parser) -> Result<bool>,
    ) -> Result<Self> {
        let mut given = Self::default();
        while let Some(argument) = parser.next()? {
            match argument {
                Long("smp") => given.cpus = Some(value(&mut parser, "--smp")?),
                Long("mem") => given.memory = Some(value(&mut parser, "--mem")?),
                Long("append") => given.append.push(value(&mut parser, "--append")?),
                Long("overlay") => given.overlays.push(parser.value()?.into()),
                Long("data") => given.data = Some(parser.value()?.into()),
                Long("gui") => given.gui = Some(value(&mut parser, "--gui")?),
                Long("adb-port") => given.adb_port = Some(value(&mut parser, "--adb-port")?),
                Long("gdb-port") => given.gdb_port = Some(value(&mut parser, "--gdb-port")?),
                Long("halt") => given.halted = true,
                Long("profile") => given.profile = Some(value(&mut parser, "--profile")?),
                Long("java") => given.java = Some(value(&mut parser, "--java")?),
                Long("kernel") => given.kernel = Some(value(&mut parser, "--kernel")?),
                Value(word) => given.qemu_arguments.push(word.string()?),
                Long(name) => {
                    let name = name.to_string();
                    if !other(&name, &mut parser)? {
                        return Err(unexpected(Long(&name)));
                    }
                }
                short => return Err(unexpected(short)),
            }
        }
        Ok(Self {
            cpus: or_variable(given.cpus, "SMP")?,
            memory: or_variable(given.memory, "MEM")?,
            append: all_or_variable(given.append, "APPEND")?,
            overlays: all_or_variable(given.overlays, "OVERLAY")?,
            data: or_variable(given.data, "DATA")?,
            gui: or_variable(given.gui, "GUI")?,
            adb_port: or_variable(given.adb_port, "ADB_PORT")?,
            gdb_port: or_variable(given.gdb_port, "GDB_PORT")?,
            halted: given.halted,
            profile: or_variable(given.profile, "PROFILE")?,
            java: or_variable(given.java, "JAVA")?,
            kernel: or_variable(given.kernel, "KERNEL")?,
            qemu_arguments: words_or_variable(given.qemu_arguments, "QEMU_ARGS")?,
        })
    }
}

impl FromStr for Cpus {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        match text.parse() {
            Ok(count @ 1..=8) => Ok(Self(count)),
            _ => bail!("there are 1 to 8 CPUs"),
        }
    }
}

impl FromStr for Gui {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        match text {
            "0" => Ok(Self::Hidden),
            "1" => Ok(Self::Window),
            "vnc" => Ok(Self::Vnc),
            _ => bail!("the choices are 0, 1 and vnc"),
        }
    }
}

impl FromStr for Kernel {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        match text {
            "morula" => Ok(Self::Morula),
            "linux" => Ok(Self::Linux),
            _ => bail!("the kernels are morula and linux"),
        }
    }
}
