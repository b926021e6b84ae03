//! The `input` command. Android: `com.android.commands.input.Input`.
//!
//! Differs from Android: it lets the screen come to rest first, so that it can follow `am start`.

use alloc::{format, string::String, vec::Vec};
use core::fmt::Write;
use parcel::{Result, Shell};
use sys::time::Duration;
use window::{InputEvent, keycode};

use crate::input::InputManagerService;

const USAGE: &str = "\
Usage: input [<source>] <command> [<arg>...]

The sources are dpad, gamepad, joystick, keyboard, mouse, stylus, touchnavigation, touchpad,
touchscreen and trackball; they make no difference.

The commands are:
      text <string> (%s is a space)
      keyevent [--longpress] <key code number or name> ...
      tap <x> <y>
      swipe <x1> <y1> <x2> <y2> [duration(ms)]
      draganddrop <x1> <y1> <x2> <y2> [duration(ms)]
      press (the trackball's button)
      roll <dx> <dy> (the trackball)";

const SOURCES: &str =
    "dpad gamepad joystick keyboard mouse stylus touchnavigation touchpad touchscreen trackball";
/// The most keys that one roll of the trackball makes, as on Android.
const LONGEST_ROLL: u32 = 20;

const MAX_DURATION: i32 = 60_000;

#[derive(Debug, PartialEq)]
enum Command {
    Keys(Vec<InputEvent>),
    Tap((i32, i32)),
    Stroke {
        drags: bool,
        from: (i32, i32),
        to: (i32, i32),
        duration: Duration,
    },
}

pub fn run(input: &InputManagerService, shell: &mut Shell, args: &[String]) -> Result<i32> {
    let words: Vec<_> = args.iter().map(String::as_str).collect();
    if matches!(words[..], ["help" | "-h" | "--help"]) {
        writeln!(shell.out, "{USAGE}")?;
        return Ok(0);
    }
    let command = match parse(&words) {
        Ok(command) => command,
        Err(why) => {
            writeln!(shell.err, "Error: {why}\n{USAGE}")?;
            return Ok(1);
        }
    };
    if !matches!(command, Command::Keys(_)) {
        input.wait_for_idle(true);
        binder::caller::check()?;
    }
    match command {
        Command::Keys(keys) => {
            for key in keys {
                binder::caller::check()?;
                input.inject(key);
                input.wait_for_idle(false);
            }
        }
        Command::Tap(at) => input.tap(at),
        Command::Stroke {
            drags: false,
            from,
            to,
            duration,
        } => input.swipe(from, to, duration),
        Command::Stroke {
            from, to, duration, ..
        } => input.drag_and_drop(from, to, duration),
    }
    input.wait_for_idle(false);
    Ok(0)
}

fn parse(words: &[&str]) -> core::result::Result<Command, String> {
    let number = |word: &&str| {
        let number = word.parse::<f32>().ok().filter(|number| number.is_finite());
        number
            .map(|number| number as i32)
            .ok_or(format!("{word:?} is not a number"))
    };
    let key = |word: &&str| {
        let code = keycode::parse(word).ok_or(format!("{word:?} is not a key"))?;
        Ok(InputEvent::Key {
            code,
            character: keycode::character(code),
        })
    };
    let typed = |character| InputEvent::Key {
        code: keycode::for_character(character),
        character: Some(character),
    };
    match words {
        [source, rest @ ..] if SOURCES.split(' ').any(|own| own == *source) => parse(rest),
        ["keyevent", "--longpress", keys @ ..] if !keys.is_empty() => {
            let keys = keys
                .iter()
                .map(key)
                .collect::<core::result::Result<Vec<_>, _>>()?;
            Ok(Command::Keys(keys.into_iter().flat_map(held).collect()))
        }
        // pure-python-adb puts it last, where Android passes it over.
        [rest @ .., "--longpress"] if rest.first() == Some(&"keyevent") => parse(rest),
        // No view reads a trackball, so these become the keys that Android would make of them.
        ["press"] => parse(&["keyevent", "DPAD_CENTER"]),
        ["roll", x, y] => {
            let across = rolled(number(x)?, keycode::DPAD_LEFT, keycode::DPAD_RIGHT);
            let down = rolled(number(y)?, keycode::DPAD_UP, keycode::DPAD_DOWN);
            Ok(Command::Keys(across.chain(down).collect()))
        }
        ["text", text] => Ok(Command::Keys(
            text.replace("%s", " ").chars().map(typed).collect(),
        )),
        ["keyevent", keys @ ..] if !keys.is_empty() => keys
            .iter()
            .map(key)
            .collect::<core::result::Result<_, _>>()
            .map(Command::Keys),
        ["tap", x, y] => Ok(Command::Tap((number(x)?, number(y)?))),
        [name @ ("swipe" | "draganddrop"), x1, y1, x2, y2, rest @ ..] if rest.len() < 2 => {
            let millis = rest.first().map_or(Ok(-1), number)?;
            let millis = if millis < 0 { 300 } else { millis };
            if millis > MAX_DURATION {
                return Err(format!("the duration must be from 0 to {MAX_DURATION} ms"));
            }
            Ok(Command::Stroke {
                drags: *name == "draganddrop",
                from: (number(x1)?, number(y1)?),
                to: (number(x2)?, number(y2)?),
                duration: Duration::from_millis(millis as u64),
            })
        }
        [
            name @ ("text" | "keyevent" | "tap" | "swipe" | "draganddrop" | "press" | "roll"),
            ..,
        ] => Err(format!("Invalid arguments for command: {name}")),
        [name, ..] => Err(format!("Unknown command: {name}")),
        [] => Err("No command is given".into()),
    }
}

/// A long press is a press and its first repeat. Only a key that types or moves acts on both.
fn held(key: InputEvent) -> impl Iterator<Item = InputEvent> {
    use keycode::{DEL, DPAD_RIGHT, DPAD_UP, FORWARD_DEL};
    let repeats = matches!(key, InputEvent::Key { code, character }
        if character.is_some() || matches!(code, DEL | FORWARD_DEL | DPAD_UP..=DPAD_RIGHT));
    core::iter::repeat_n(key, 1 + usize::from(repeats))
}

fn rolled(distance: i32, back: i32, forth: i32) -> impl Iterator<Item = InputEvent> {
    let (code, character) = (if distance < 0 { back } else { forth }, None);
    let count = distance.unsigned_abs().min(LONGEST_ROLL);
    core::iter::repeat_n(InputEvent::Key { code, character }, count as usize)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn parsed(line: &str) -> core::result::Result<Command, String> {
        parse(&line.split(' ').collect::<Vec<_>>())
    }

    #[test]
    fn androids_forms_are_read() {
        assert_eq!(
            parsed("touchscreen tap 10.5 20"),
            Ok(Command::Tap((10, 20)))
        );
        assert_eq!(parsed("text a%sb"), parsed("keyevent KEYCODE_A SPACE 30"));
        assert_eq!(
            parsed("dpad keyevent --longpress A BACK"),
            parsed("keyevent A A 4")
        );
        assert_eq!(parsed("trackball roll -2 1"), parsed("keyevent 21 21 20"));
        assert_eq!(parsed("press"), parsed("keyevent 23"));
        assert_eq!(
            parsed("keyevent CAMERA MEDIA_PLAY_PAUSE"),
            parsed("keyevent 27 85")
        );
        assert_eq!(
            parsed("swipe 1 1 2 2 -1"),
            parsed("stylus swipe 1 1 2 2 300")
        );
    }

    #[test]
    fn a_mistake_is_named() {
        assert_eq!(parsed("tap 1 x").unwrap_err(), "\"x\" is not a number");
        assert_eq!(
            parsed("tap 1").unwrap_err(),
            "Invalid arguments for command: tap"
        );
        assert_eq!(
            parsed("keyevent BACK FOO").unwrap_err(),
            "\"FOO\" is not a key"
        );
        assert!(
            parsed("swipe 1 1 2 2 60001")
                .unwrap_err()
                .contains("duration")
        );
    }
}
