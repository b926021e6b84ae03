//! Just enough of an adb client to install and start an app, so that `morula run` needs no adb.
//!
//! The guest's port takes one client. If an adb server has that place, requests go through it.
//! Otherwise this speaks to adbd itself, one stream at a time. Android: `adb`'s `protocol.txt`.

use std::io::{self, ErrorKind, Read, Write};
use std::net::{Ipv4Addr, TcpStream};
use std::time::Duration;

use anyhow::{Context, Result, bail, ensure};

const SERVER_PORT: u16 = 5037;
/// The oldest version of the protocol, and its largest packet.
const VERSION: u32 = 0x0100_0000;
const MAX_PAYLOAD: usize = 256 * 1024;
/// A system that is still booting answers within this time.
const PATIENCE: Duration = Duration::from_secs(30);

/// A running Morula.
#[derive(Debug)]
pub struct Device(Route);

#[derive(Debug)]
enum Route {
    Server {
        serial: String,
    },
    Direct {
        link: TcpStream,
        max_payload: usize,
        last_id: u32,
    },
}

struct Packet {
    command: [u8; 4],
    arguments: [u32; 2],
    payload: Vec<u8>,
}

impl Device {
    /// The system whose adb port this is, or `None` if nothing listens there.
    pub fn connect(port: u16) -> Result<Option<Self>> {
        let serial = format!("127.0.0.1:{port}");
        if through_server(&serial).is_ok() {
            return Ok(Some(Self(Route::Server { serial })));
        }
        let mut link = match TcpStream::connect((Ipv4Addr::LOCALHOST, port)) {
            Err(error) if error.kind() == ErrorKind::ConnectionRefused => return Ok(None),
            link => link?,
        };
        let max_payload = greet(&mut link).with_context(|| {
            format!(
                "no Morula answers on {serial}; another `morula run` may hold its one connection"
            )
        })?;
        Ok(Some(Self(Route::Direct {
            link,
            max_payload,
            last_id: 0,
        })))
    }

    /// Runs a shell command with `input`, and copies what it prints to `output` until it ends.
    pub fn exec(&mut self, command: &str, input: &[u8], output: &mut dyn Write) -> Result<()> {
        let service = format!("exec:{command}");
        match &mut self.0 {
            Route::Server { serial } => {
                let mut stream = through_server(serial)?;
                request(&mut stream, &service)?;
                stream.set_read_timeout(None)?;
                stream.write_all(input)?;
                io::copy(&mut stream, output)?;
            }
            Route::Direct {
                link,
                max_payload,
                last_id,
            } => {
                *last_id += 1;
                let (ours, mut input) = (*last_id, input.chunks(*max_payload));
                send(link, b"OPEN", [ours, 0], format!("{service}\0").as_bytes())?;
                loop {
                    let packet = receive(link).context("the system has gone")?;
                    let [theirs, to] = packet.arguments;
                    match &packet.command {
                        _ if to != ours => {}
                        b"OKAY" => {
                            if let Some(piece) = input.next() {
                                send(link, b"WRTE", [ours, theirs], piece)?;
                            }
                        }
                        b"WRTE" => {
                            output.write_all(&packet.payload)?;
                            send(link, b"OKAY", [ours, theirs], &[])?;
                        }
                        b"CLSE" => break,
                        _ => {}
                    }
                }
            }
        }
        Ok(())
    }

    /// Like [`exec`](Self::exec), and gives what it printed.
    pub fn output(&mut self, command: &str, input: &[u8]) -> Result<String> {
        let mut output = Vec::new();
        self.exec(command, input, &mut output)?;
        Ok(String::from_utf8_lossy(&output).trim_end().into())
    }
}

/// `word` as one word of a shell command.
pub fn quote(word: &str) -> String {
    format!("'{}'", word.replace('\'', r"'\''"))
}

fn through_server(serial: &str) -> Result<TcpStream> {
    let port =
        std::env::var("ANDROID_ADB_SERVER_PORT").map_or(Ok(SERVER_PORT), |port| port.parse())?;
    let mut server = TcpStream::connect((Ipv4Addr::LOCALHOST, port))?;
    server.set_read_timeout(Some(PATIENCE))?;
    request(&mut server, &format!("host:transport:{serial}")).map(|()| server)
}

fn request(server: &mut TcpStream, service: &str) -> Result<()> {
    server.write_all(format!("{:04x}{service}", service.len()).as_bytes())?;
    let mut answer = [0; 4];
    server.read_exact(&mut answer)?;
    ensure!(&answer == b"OKAY", "the adb server refuses {service}");
    Ok(())
}

/// Gives the size of the largest packet that both sides take.
fn greet(link: &mut TcpStream) -> Result<usize> {
    link.set_nodelay(true)?;
    link.set_read_timeout(Some(PATIENCE))?;
    send(link, b"CNXN", [VERSION, MAX_PAYLOAD as u32], b"host::\0")?;
    loop {
        // What adbd was saying to its last client may come first.
        let packet = receive(link)?;
        if &packet.command == b"CNXN" {
            link.set_read_timeout(None)?;
            return Ok((packet.arguments[1] as usize).clamp(1, MAX_PAYLOAD));
        }
    }
}

fn send(link: &mut TcpStream, command: &[u8; 4], to: [u32; 2], payload: &[u8]) -> io::Result<()> {
    let command = u32::from_le_bytes(*command);
    let sum = payload.iter().map(|&byte| u32::from(byte)).sum();
    let header = [command, to[0], to[1], payload.len() as u32, sum, !command];
    link.write_all(&[header.map(u32::to_le_bytes).as_flattened(), payload].concat())
}

fn receive(link: &mut TcpStream) -> Result<Packet> {
    let mut header = [[0; 4]; 6];
    link.read_exact(header.as_flattened_mut())?;
    let [command, first, second, length, _, check] = header.map(u32::from_le_bytes);
    if check != !command || length as usize > MAX_PAYLOAD {
        bail!("that is not adb's protocol");
    }
    let mut payload = vec![0; length as usize];
    link.read_exact(&mut payload)?;
    Ok(Packet {
        command: header[0],
        arguments: [first, second],
        payload,
    })
}
