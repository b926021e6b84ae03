//! The QEMU Machine Protocol: commands to QEMU itself, as lines of JSON. It sends pointer and key
//! events, takes pictures of the screen and counts instructions.

use std::io::{BufRead, BufReader, Write};
use std::os::unix::net::UnixStream;
use std::path::Path;
use std::time::Duration;

use anyhow::{Context, Result, bail, ensure};
use serde_json::{Value, json};

/// A connection to one QEMU.
#[derive(Debug)]
pub struct Qmp(BufReader<UnixStream>);

impl Qmp {
    /// The arguments that make QEMU listen at `socket`.
    pub fn qemu_args(socket: &Path) -> [String; 2] {
        let path = socket.to_string_lossy().replace(',', ",,");
        ["-qmp".into(), format!("unix:{path},server=on,wait=off")]
    }

    /// Connects to a QEMU that has started.
    pub fn connect(socket: &Path, timeout: Duration) -> Result<Self> {
        let stream = UnixStream::connect(socket).context("cannot reach QEMU's monitor")?;
        stream.set_read_timeout(Some(timeout))?;
        let mut qmp = Self(BufReader::new(stream));
        qmp.execute("qmp_capabilities", json!({}))?;
        Ok(qmp)
    }

    /// Runs one command and returns its result.
    pub fn execute(&mut self, command: &str, arguments: Value) -> Result<Value> {
        let request = json!({ "execute": command, "arguments": arguments });
        let line = format!("{request}\n");
        self.0.get_mut().write_all(line.as_bytes())?;
        // The greeting and events may come first.
        loop {
            let mut line = String::new();
            ensure!(self.0.read_line(&mut line)? > 0, "QEMU ended");
            let mut reply: Value = serde_json::from_str(&line)?;
            if let Some(result) = reply.get_mut("return") {
                return Ok(result.take());
            }
            if let Some(error) = reply.get("error") {
                bail!("QEMU refused {command}: {}", error["desc"]);
            }
        }
    }
}
