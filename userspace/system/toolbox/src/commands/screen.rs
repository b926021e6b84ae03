//! Looking at the screen from the shell. Android: `cmds/screencap` and `cmds/uiautomator`.

use super::{cmd, service::find};
use crate::failure::{About, Failure, Outcome};
use crate::options::Options;
use alloc::{string::String, vec, vec::Vec};
use interfaces::{ISurfaceComposer, Screenshot};
use sys::fd::Fd;
use sys::fs::{self, File};

pub const SCREENCAP: &str = "[-p] [-d 0] [FILE]
  -p  save a PNG, as a FILE that ends in .png does too
Otherwise the format is Android's: width, height, format and colour space, then R, G, B, A.";

pub const UIAUTOMATOR: &str = "dump [--compressed] [FILE]
  Saves the views on the screen as XML; by default in /sdcard/window_dump.xml, or else in
  /data/local/tmp. /dev/tty prints them.";

/// `PIXEL_FORMAT_RGBA_8888`, and sRGB.
const RAW_FORMAT: [i32; 2] = [1, 1];

pub fn ui(arguments: &[String]) -> Outcome {
    cmd::run("window", &[&["ui".into()], arguments].concat())
}

pub fn uiautomator(arguments: &[String]) -> Outcome {
    let folder = if fs::exists("/sdcard") {
        "/sdcard"
    } else {
        "/data/local/tmp"
    };
    let default = alloc::format!("{folder}/window_dump.xml");
    let path = match Options::parse(arguments, "compressed")?.operands[..] {
        ["dump"] => &default,
        ["dump", path] => path,
        _ => return Err(Failure::usage("the only command is dump")),
    };
    // Through memory, so that a failure leaves an earlier dump as it was.
    let xml = File::in_memory("window_dump")?;
    cmd::run_into("window", &["uiautomator".into()], *xml)?;
    xml.seek(fs::SeekFrom::Start(0))?;
    save(
        Some(path).filter(|&path| path != "/dev/tty"),
        &xml.read_to_end()?,
    )?;
    // Android's spelling, which scripts look for.
    outln!("UI hierchary dumped to: {path}");
    Ok(())
}

pub fn screencap(arguments: &[String]) -> Outcome {
    let options = Options::parse(arguments, "p d:")?;
    if let Some(display @ 1..) = options.number::<u64>("d")? {
        return Err(alloc::format!("there is no display {display}").into());
    }
    let path = match options.operands[..] {
        [] => None,
        [path] => Some(path),
        _ => return Err(Failure::usage("too many arguments")),
    };
    let composer = find("SurfaceFlinger")?.into_interface::<dyn ISurfaceComposer>();
    let Screenshot {
        width,
        height,
        pixels,
    } = composer.capture_screen()?;
    let mut bgra = vec![0; (width * height * 4) as usize];
    binder::file::borrow(&pixels).read_at(&mut bgra, 0)?;
    if options.has("p") || path.is_some_and(|path| path.ends_with(".png")) {
        return save(path, &png(width, height, &bgra));
    }
    let header = [width, height]
        .into_iter()
        .chain(RAW_FORMAT)
        .flat_map(i32::to_le_bytes);
    let rgba = bgra
        .chunks_exact(4)
        .flat_map(|pixel| [pixel[2], pixel[1], pixel[0], 0xff]);
    save(path, &header.chain(rgba).collect::<Vec<_>>())
}

fn save(path: Option<&str>, bytes: &[u8]) -> Outcome {
    match path {
        Some(path) => fs::write(path, bytes).about(path),
        None => Ok(Fd::STDOUT.write_all(bytes)?),
    }
}

/// Each byte is stored as its difference from the pixel to its left, which makes plain areas and
/// gradients from top to bottom into runs of zeroes.
fn png(width: i32, height: i32, bgra: &[u8]) -> Vec<u8> {
    const SUB_FILTER: u8 = 1;
    const RGB_OF_8_BITS: [u8; 5] = [8, 2, 0, 0, 0];
    let mut filtered = Vec::with_capacity(bgra.len());
    for row in bgra.chunks_exact(width as usize * 4) {
        filtered.push(SUB_FILTER);
        let mut left = &[0; 4][..];
        for pixel in row.chunks_exact(4) {
            filtered.extend([2, 1, 0].map(|channel| pixel[channel].wrapping_sub(left[channel])));
            left = pixel;
        }
    }
    let header = [
        &width.to_be_bytes()[..],
        &height.to_be_bytes(),
        &RGB_OF_8_BITS,
    ]
    .concat();
    let data = miniz_oxide::deflate::compress_to_vec_zlib(&filtered, 1);
    let mut file = b"\x89PNG\r\n\x1a\n".to_vec();
    for (kind, body) in [(b"IHDR", &header[..]), (b"IDAT", &data), (b"IEND", &[])] {
        let checked = [kind, body].concat();
        let (length, sum) = (body.len() as u32, crc32fast::hash(&checked));
        file.extend([&length.to_be_bytes()[..], &checked, &sum.to_be_bytes()].concat());
    }
    file
}
