//! `echo`, `printf` and the others that make text out of their arguments.

use crate::failure::{Failure, Outcome};
use crate::language::arithmetic::parse_number;
use crate::language::escapes::unescape;
use crate::options::{Options, at_least, number};
use crate::output;
use alloc::{format, string::String, string::ToString, vec::Vec};

const WIDEST_FIELD: usize = 1 << 16;

/// As in mksh, escapes count unless `-E` is given.
pub fn echo(mut words: &[String]) -> Outcome {
    let (mut has_newline, mut has_escapes) = (true, true);
    while let Some(flags) = words.first().and_then(|word| word.strip_prefix('-'))
        && !flags.is_empty()
        && flags.chars().all(|flag| "neE".contains(flag))
    {
        has_newline &= !flags.contains('n');
        has_escapes = flags.contains('e') || has_escapes && !flags.contains('E');
        words = &words[1..];
    }
    let (text, mut bytes) = (words.join(" "), Vec::new());
    if has_escapes {
        has_newline &= unescape(&text, &mut bytes);
    } else {
        bytes = text.into();
    }
    bytes.extend(has_newline.then_some(b'\n'));
    Ok(output::write(&bytes)?)
}

/// The format is used again for as long as it takes up arguments.
pub fn printf(words: &[String]) -> Outcome {
    let (format, mut values) = words.split_first().ok_or(Failure::usage("no format"))?;
    loop {
        let (mut rest, unused, mut bytes) = (format.as_str(), values.len(), Vec::new());
        while let Some((plain, after)) = rest.split_once('%') {
            unescape(plain, &mut bytes);
            let end = after.find(|c: char| !"-+ #0123456789.l".contains(c));
            let (flags, after) = after.split_at(end.ok_or("the format ends in the middle of a %")?);
            let mut letters = after.chars();
            match letters.next().unwrap_or('%') {
                '%' => bytes.push(b'%'),
                letter => {
                    let value = values.split_off_first().map_or("", String::as_str);
                    match letter {
                        'b' => drop(unescape(value, &mut bytes)),
                        _ => {
                            bytes.extend(field(flags.trim_end_matches('l'), letter, value)?.bytes())
                        }
                    }
                }
            }
            rest = letters.as_str();
        }
        unescape(rest, &mut bytes);
        output::write(&bytes)?;
        if values.is_empty() || values.len() == unused {
            return Ok(());
        }
    }
}

/// One `%` conversion.
fn field(spec: &str, letter: char, value: &str) -> Outcome<String> {
    let (flags, sizes) = spec.split_at(spec.find(|c| !"-+ #0".contains(c)).unwrap_or(spec.len()));
    let size = |text: &str| match text {
        "" => Ok(0),
        _ => number(text).map(|size: usize| size.min(WIDEST_FIELD - 1)),
    };
    let (width, precision) = sizes.split_once('.').unzip();
    let (width, precision) = (
        size(width.unwrap_or(sizes))?,
        precision.map(size).transpose()?,
    );
    let integer = || match value.strip_prefix(['\'', '"']) {
        _ if value.is_empty() => Ok(0),
        Some(quoted) => Ok(quoted.chars().next().map_or(0, |c| c as i64)),
        None => parse_number(value).ok_or(format!("bad number '{value}'")),
    };
    let digits = precision.unwrap_or(0);
    let mut text = match letter {
        's' => value
            .chars()
            .take(precision.unwrap_or(usize::MAX))
            .collect(),
        'c' => value.chars().take(1).collect(),
        'd' | 'i' if flags.contains('+') => format!("{:+0digits$}", integer()?),
        'd' | 'i' | 'u' => format!("{:0digits$}", integer()?),
        'o' => format!("{:0digits$o}", integer()?),
        'x' if flags.contains('#') => format!("{:#x}", integer()?),
        'x' => format!("{:0digits$x}", integer()?),
        'X' => format!("{:0digits$X}", integer()?),
        'f' => format!("{:.1$}", number::<f64>(value)?, precision.unwrap_or(6)),
        _ => return Err(format!("unknown conversion %{letter}").into()),
    };
    let gap = width.saturating_sub(text.chars().count());
    if flags.contains('-') {
        text += &" ".repeat(gap);
    } else if flags.contains('0') {
        text.insert_str(text.starts_with(['-', '+']).into(), &"0".repeat(gap));
    } else {
        text.insert_str(0, &" ".repeat(gap));
    }
    Ok(text)
}

pub fn seq(words: &[String]) -> Outcome {
    let numbers = Outcome::<Vec<i64>>::from_iter(words.iter().map(|word| number(word)))?;
    let (first, step, last) = match numbers[..] {
        [last] => (1, 1, last),
        [first, last] => (first, 1, last),
        [first, step, last] if step != 0 => (first, step, last),
        _ => {
            return Err(Failure::usage(
                "one to three numbers are needed, and a step other than 0",
            ));
        }
    };
    let all = core::iter::successors(Some(first), |value| value.checked_add(step));
    for value in all.take_while(|&value| {
        if step > 0 {
            value <= last
        } else {
            value >= last
        }
    }) {
        outln!("{value}");
    }
    Ok(())
}

pub fn yes(words: &[String]) -> Outcome {
    let line = if words.is_empty() {
        "y".to_string()
    } else {
        words.join(" ")
    } + "\n";
    loop {
        output::write(line.as_bytes())?;
    }
}

pub fn basename(words: &[String]) -> Outcome {
    let options = Options::parse(words, "+")?;
    let operands = at_least(1, &options.operands)?;
    let name = crate::commands::files::last_part(operands[0]);
    let stem = operands.get(1).and_then(|suffix| name.strip_suffix(suffix));
    outln!("{}", stem.filter(|stem| !stem.is_empty()).unwrap_or(name));
    Ok(())
}

pub fn dirname(words: &[String]) -> Outcome {
    for path in at_least(1, &Options::parse(words, "+")?.operands)? {
        let parent = path.trim_end_matches('/').rsplit_once('/');
        match parent.map(|(folder, _)| folder.trim_end_matches('/')) {
            None if !path.starts_with('/') => outln!("."),
            None | Some("") => outln!("/"),
            Some(parent) => outln!("{parent}"),
        }
    }
    Ok(())
}

pub fn clear(_: &[String]) -> Outcome {
    out!("\x1b[H\x1b[2J");
    Ok(())
}
