//! The commands that read files, or standard input, and print some or all of it.

use crate::failure::{About, Failure, Outcome};
use crate::input::{Input, for_each_file};
use crate::language::{escapes::unescape, pattern::class_ranges};
use crate::options::{Options, at_least, number};
use crate::output;
use alloc::collections::VecDeque;
use alloc::{format, string::String, vec::Vec};
use sys::fs::File;

fn copy_rest(input: &mut Input) -> Outcome {
    while let Some(bytes) = input.chunk()? {
        output::write(bytes)?;
    }
    Ok(())
}

pub fn cat(words: &[String]) -> Outcome {
    for_each_file(&Options::parse(words, "u")?.operands, copy_rest)
}

pub fn tee(words: &[String]) -> Outcome {
    let options = Options::parse(words, "a")?;
    let open = if options.has("a") {
        File::append
    } else {
        File::create
    };
    let files = options
        .operands
        .iter()
        .map(|name| Ok((name, open(name).about(name)?)));
    let files = Outcome::<Vec<_>>::from_iter(files)?;
    for_each_file(&[], |input| {
        while let Some(bytes) = input.chunk()? {
            output::write(bytes)?;
            files
                .iter()
                .try_for_each(|(name, file)| file.write_all(bytes).about(name))?;
        }
        Ok(())
    })
}

/// What `head` and `tail` share: `-N` for `-n N`, and a title before each of several files.
fn ends(words: &[String], print: fn(&mut Input, &str, bool) -> Outcome) -> Outcome {
    let mut words = Vec::from(words);
    if let Some(first) = words.first_mut()
        && first
            .strip_prefix('-')
            .is_some_and(|digits| digits.parse::<u64>().is_ok())
    {
        first.insert(1, 'n');
    }
    let options = Options::parse(&words, "n: c:")?;
    let count = options.value("c").or(options.value("n")).unwrap_or("10");
    let mut gap = "";
    for_each_file(&options.operands, |input| {
        if options.operands.len() > 1 {
            outln!(
                "{}==> {} <==",
                core::mem::replace(&mut gap, "\n"),
                input.name
            );
        }
        print(input, count, options.has("c"))
    })
}

/// Passes `count` lines or bytes to `take`, and returns what was read beyond them.
fn first(
    input: &mut Input,
    mut count: usize,
    in_bytes: bool,
    take: fn(&[u8]) -> sys::Result<()>,
) -> Outcome<Vec<u8>> {
    while count > 0
        && let Some(piece) = if in_bytes {
            input.chunk()?
        } else {
            input.line()?
        }
    {
        if in_bytes && piece.len() > count {
            take(&piece[..count])?;
            return Ok(piece[count..].into());
        }
        count -= if in_bytes { piece.len() } else { 1 };
        take(piece)?;
    }
    Ok(Vec::new())
}

pub fn head(words: &[String]) -> Outcome {
    ends(words, |input, count, in_bytes| {
        first(input, number(count)?, in_bytes, output::write).map(drop)
    })
}

pub fn tail(words: &[String]) -> Outcome {
    ends(words, |input, count, in_bytes| {
        let amount: usize = number(count.trim_start_matches('-'))?;
        if count.starts_with('+') {
            output::write(&first(input, amount.saturating_sub(1), in_bytes, |_| {
                Ok(())
            })?)?;
            return copy_rest(input);
        }
        let (mut kept, mut lengths) = (VecDeque::new(), VecDeque::new());
        while let Some(piece) = if in_bytes {
            input.chunk()?
        } else {
            input.line()?
        } {
            kept.extend(piece);
            lengths.extend((!in_bytes).then_some(piece.len()));
            let excess = if in_bytes {
                kept.len().saturating_sub(amount)
            } else {
                lengths.drain(..lengths.len().saturating_sub(amount)).sum()
            };
            kept.drain(..excess);
        }
        Ok(output::write(kept.make_contiguous())?)
    })
}

pub fn wc(words: &[String]) -> Outcome {
    let options = Options::parse(words, "l w c")?;
    let mut shown = ["l", "w", "c"].map(|flag| options.has(flag));
    if shown == [false; 3] {
        shown = [true; 3];
    }
    let print = |counts: [usize; 3], name: Option<&str>| {
        let counts = counts.iter().zip(shown).filter(|&(_, is_shown)| is_shown);
        let fields = counts
            .map(|(count, _)| format!("{count}"))
            .chain(name.map(String::from));
        outln!("{}", Vec::from_iter(fields).join(" "));
        Ok(())
    };
    let mut totals = [0; 3];
    let outcome = for_each_file(&options.operands, |input| {
        let (mut counts, mut is_in_word) = ([0; 3], false);
        while let Some(bytes) = input.chunk()? {
            for byte in bytes {
                counts[0] += usize::from(*byte == b'\n');
                counts[1] += usize::from(!is_in_word && !byte.is_ascii_whitespace());
                is_in_word = !byte.is_ascii_whitespace();
            }
            counts[2] += bytes.len();
        }
        totals = [0, 1, 2].map(|kind| totals[kind] + counts[kind]);
        print(counts, Some(input.name).filter(|name| *name != "-"))
    });
    if options.operands.len() > 1 {
        print(totals, Some("total"))?;
    }
    outcome
}

fn for_each_line(names: &[&str], mut take: impl FnMut(String) -> Outcome) -> Outcome {
    for_each_file(names, |input| {
        while let Some(line) = input.text_line()? {
            take(line)?;
        }
        Ok(())
    })
}

pub fn sort(words: &[String]) -> Outcome {
    let options = Options::parse(words, "n r u k:")?;
    let field = options.value("k").and_then(|key| key.split(',').next());
    let skipped = field
        .map(number::<usize>)
        .transpose()?
        .unwrap_or(1)
        .saturating_sub(1);
    let mut lines = Vec::new();
    for_each_line(&options.operands, |line| {
        lines.push(line);
        Ok(())
    })?;
    lines.sort_by_cached_key(|line| {
        let mut key = line.as_str();
        for _ in 0..skipped.min(line.len()) {
            key = key
                .trim_start()
                .trim_start_matches(|c: char| !c.is_whitespace());
        }
        let digits = key
            .trim_start()
            .split(|c: char| !c.is_ascii_digit() && c != '-')
            .next();
        let value = digits
            .filter(|_| options.has("n"))
            .and_then(|digits| digits.parse::<i64>().ok());
        (value.unwrap_or(0), String::from(key))
    });
    if options.has("u") {
        lines.dedup();
    }
    if options.has("r") {
        lines.reverse();
    }
    for line in lines {
        outln!("{line}");
    }
    Ok(())
}

pub fn uniq(words: &[String]) -> Outcome {
    let options = Options::parse(words, "c")?;
    let print = |run: Option<(String, usize)>| {
        match run {
            Some((line, count)) if options.has("c") => outln!("{count:7} {line}"),
            Some((line, _)) => outln!("{line}"),
            None => {}
        }
        Ok(())
    };
    let mut run: Option<(String, usize)> = None;
    for_each_line(&options.operands, |line| match &mut run {
        Some((last, count)) if *last == line => {
            *count += 1;
            Ok(())
        }
        _ => print(run.replace((line, 1))),
    })?;
    print(run)
}

pub fn cut(words: &[String]) -> Outcome {
    let options = Options::parse(words, "c: f: d:")?;
    let list = options.value("f").or(options.value("c"));
    let mut ranges = Vec::new();
    for range in list.ok_or(Failure::usage("-f or -c is needed"))?.split(',') {
        let (from, to) = range.split_once('-').unwrap_or((range, range));
        let bound = |text: &str, open| {
            if text.is_empty() {
                Ok(open)
            } else {
                number(text)
            }
        };
        ranges.push(bound(from, 1)?..=bound(to, usize::MAX)?);
    }
    let is_wanted = |place: usize| ranges.iter().any(|range| range.contains(&place));
    let delimiter = options.value("d").unwrap_or("\t");
    for_each_line(&options.operands, |line| {
        let (pieces, joint) = if options.has("f") {
            (Vec::from_iter(line.split(delimiter)), delimiter)
        } else {
            (Vec::from_iter(line.split_inclusive(|_| true)), "")
        };
        let has_no_fields = options.has("f") && pieces.len() == 1;
        let kept = (1..)
            .zip(pieces)
            .filter(|&(at, _)| has_no_fields || is_wanted(at));
        outln!("{}", Vec::from_iter(kept.map(|(_, part)| part)).join(joint));
        Ok(())
    })
}

pub fn tr(words: &[String]) -> Outcome {
    let options = Options::parse(words, "+d s")?;
    let needs_one = options.has("d") || options.has("s");
    let sets = at_least(if needs_one { 1 } else { 2 }, &options.operands)?;
    let (from, to) = (byte_set(sets[0]), byte_set(sets[sets.len() - 1]));
    let mut table: [Option<u8>; 256] = core::array::from_fn(|byte| Some(byte as u8));
    for (index, &byte) in from.iter().enumerate() {
        let replacement = to.get(index).or(to.last()).filter(|_| !options.has("d"));
        table[usize::from(byte)] = replacement.copied();
    }
    let (squeezes, mut last) = (options.has("s"), None);
    for_each_file(&[], |input| {
        while let Some(bytes) = input.chunk()? {
            let bytes = bytes.iter().filter_map(|&byte| table[usize::from(byte)]);
            let is_repeat = |byte: u8, last: Option<u8>| last == Some(byte) && to.contains(&byte);
            let bytes = bytes.filter(|&byte| !(squeezes && is_repeat(byte, last.replace(byte))));
            output::write(&Vec::from_iter(bytes))?;
        }
        Ok(())
    })
}

/// The bytes of `a-z\n` or of `[:alpha:]`.
fn byte_set(text: &str) -> Vec<u8> {
    let opened = text.strip_prefix("[:");
    let class = opened.and_then(|rest| rest.strip_suffix(":]"));
    if let Some(ranges) = class.and_then(class_ranges) {
        return ranges
            .flat_map(|(from, to)| from as u8..=to as u8)
            .collect();
    }
    let (mut bytes, mut set) = (Vec::new(), Vec::new());
    unescape(text, &mut bytes);
    let mut rest = &bytes[..];
    while let [from, b'-', to, after @ ..] | [from @ to, after @ ..] = rest {
        set.extend(*from..=*to);
        rest = after;
    }
    set
}
