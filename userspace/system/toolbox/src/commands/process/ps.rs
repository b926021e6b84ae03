//! `ps`. Android: toybox's.
//!
//! Differs from Android, whose `ps` shows only the caller's terminal unless it is given `-A`.

use super::Task;
use super::columns::{self, SESSION, TERMINAL};
use crate::failure::{Failure, Outcome, succeed_if};
use crate::options::{Options, number};
use alloc::{format, string::String, vec::Vec};
use core::cmp::Ordering;
use sys::users;

pub const USAGE: &str =
    "[-AadeflMnTwZ] [-o|-O COLUMN[:WIDTH][=TITLE],...] [-k [-]COLUMN,...] [PID...]
  -p, -P, -s, -t, -u, -U, -g, -G LIST
          only these pids, parents, sessions, terminals, users or groups
  -a, -d  leave out the leaders of sessions; -a also what has no terminal
  -T      threads too        -f, -l  other columns       -n  numbers for names
  -o      these columns      -O      these too           -k  sort; - for downwards
columns: PID PPID PGID TID TCNT UID USER GID GROUP S STAT F WCHAN ADDR NI PRI SCH PSR VSZ SZ RSS
  %MEM MINFL MAJFL OOM TIME ETIME STIME PCPU TTY CMD COMM COMMAND NAME ARGS CMDLINE";

const KNOWN: &str = "A a d e f l M n T w Z o: O: k: sort: p: pid: P: ppid: s: t: u: U: g: G:";

struct Field<'a> {
    title: &'a str,
    /// Negative for text that stands to the left.
    width: isize,
    value: fn(&Task) -> String,
}

/// The items of all the lists that the options of these `names` were given.
fn items<'a>(options: &Options<'a>, names: &[&str]) -> Vec<&'a str> {
    let given = options.in_order().filter(|(name, _)| names.contains(name));
    let items = given.flat_map(|(_, list)| list.split([',', ' ']));
    items.filter(|item| !item.is_empty()).collect()
}

/// Reads `NAME[:WIDTH][=TITLE]`.
fn field(text: &str, is_numeric: bool) -> Outcome<Field<'_>> {
    let (head, title) = text
        .split_once('=')
        .map_or((text, None), |(a, b)| (a, Some(b)));
    let (name, width) = head
        .split_once(':')
        .map_or((head, None), |(a, b)| (a, Some(b)));
    let unknown = || Failure::usage(format_args!("unknown column '{text}'"));
    let (own_title, own_width, value) = columns::find(name).ok_or_else(unknown)?;
    let number_of_name = own_title.replace("USER", "UID").replace("GROUP", "GID");
    let numeric = columns::find(&number_of_name).filter(|_| is_numeric);
    let width = width.map(number::<u8>).transpose()?;
    Ok(Field {
        title: title.unwrap_or(own_title),
        width: width.map_or(own_width, |width| isize::from(width) * own_width.signum()),
        value: numeric.map_or(value, |column| column.2),
    })
}

fn fields<'a>(options: &Options<'a>) -> Outcome<Vec<Field<'a>>> {
    let mut names = items(options, &["o"]);
    if names.is_empty() {
        let default = match ["f", "l", "T"].map(|flag| options.has(flag)) {
            [true, _, false] => "USER:12=UID,PID,PPID,C,STIME,TTY,TIME,ARGS=CMD",
            [true, _, true] => "USER:12=UID,PID,TID,PPID,TCNT,STIME,TTY,TIME,ARGS=CMD",
            [_, true, false] => "F,S,UID,PID,PPID,C,PRI,NI,BIT,SZ,WCHAN,TTY,TIME,CMD",
            [_, true, true] => "F,S,UID,PID,TID,PPID,C,PRI,NI,BIT,SZ,WCHAN,TTY,TIME,CMD",
            [.., false] => "USER,PID,PPID,VSZ,RSS,WCHAN:10,ADDR:10,S,NAME",
            [.., true] => "USER,PID,TID,PPID,VSZ,RSS,WCHAN:10,ADDR:10,S,CMD",
        };
        names.extend(default.split(','));
    }
    // The last column stays the last, since it may have spaces.
    let last = names.pop();
    let label = options.has("Z").then_some("LABEL");
    let all = label.into_iter().chain(names).chain(items(options, &["O"]));
    all.chain(last)
        .map(|name| field(name, options.has("n")))
        .collect()
}

/// A task is shown if any one list has it.
fn select(options: &Options, tasks: &mut Vec<Task>) -> Outcome {
    let numbers = |words: Vec<&str>| Outcome::<Vec<i64>>::from_iter(words.into_iter().map(number));
    let ids = |flag| {
        let id = |name| users::id(name).ok_or(format!("unknown user or group '{name}'"));
        Result::<Vec<_>, _>::from_iter(items(options, flag).into_iter().map(id))
    };
    let pids = numbers([items(options, &["p", "pid"]), options.operands.clone()].concat())?;
    let parents = numbers(items(options, &["P", "ppid"]))?;
    let (sessions, terminals) = (numbers(items(options, &["s"]))?, items(options, &["t"]));
    let (uids, real_uids, gids) = (ids(&["u"])?, ids(&["U"])?, ids(&["g", "G"])?);
    let has_list = options
        .in_order()
        .any(|(name, value)| !value.is_empty() && !["o", "O", "k", "sort"].contains(&name));
    tasks.retain(|task| {
        let (session, status) = (task.stat.field(SESSION), &task.status);
        if !has_list && pids.is_empty() {
            let is_leader = session == task.pid.into();
            let has_terminal = task.stat.field(TERMINAL) != 0;
            return options.has("A")
                || options.has("e")
                || !(options.has("d") && is_leader)
                    && !(options.has("a") && (is_leader || !has_terminal));
        }
        let is_own = |name: &&str| name.trim_start_matches("/dev/") == columns::terminal(task);
        pids.contains(&task.pid.into())
            || parents.contains(&task.stat.parent.into())
            || sessions.contains(&session)
            || terminals.iter().any(is_own)
            || uids.contains(&status.effective_uid)
            || real_uids.contains(&status.uid)
            || gids.contains(&status.gid)
    });
    Ok(())
}

/// Numbers go by their size, and all else by the alphabet.
fn compare(one: &str, other: &str) -> Ordering {
    match (one.parse::<f64>(), other.parse::<f64>()) {
        (Ok(one), Ok(other)) => one.total_cmp(&other),
        (one_number, other_number) => {
            (one_number.is_err(), one).cmp(&(other_number.is_err(), other))
        }
    }
}

fn sort(options: &Options, tasks: &mut Vec<Task>) -> Outcome {
    // The sort is stable, so the key that counts most comes last.
    for key in items(options, &["k", "sort"]).into_iter().rev() {
        let value = field(key.trim_start_matches(['+', '-']), false)?.value;
        let mut keyed = Vec::from_iter(tasks.drain(..).map(|task| (value(&task), task)));
        keyed.sort_by(|(one, _), (other, _)| {
            if key.starts_with('-') {
                compare(other, one)
            } else {
                compare(one, other)
            }
        });
        tasks.extend(keyed.into_iter().map(|(_, task)| task));
    }
    Ok(())
}

/// Nothing is cut. A cell that is too wide takes the room that later ones can spare.
fn row(fields: &[Field], cells: &[String]) -> String {
    let (mut line, mut start) = (String::new(), 0);
    for (field, cell) in fields.iter().zip(cells) {
        let width = field.width.unsigned_abs();
        let place = match field.width {
            0.. => (start + width).saturating_sub(cell.len()),
            _ => start,
        };
        let gap = place.saturating_sub(line.len()).max((start > 0).into());
        line.extend([&" ".repeat(gap), cell].map(String::as_str));
        start += width + 1;
    }
    line.trim_end().into()
}

pub fn ps(words: &[String]) -> Outcome {
    let options = Options::parse(words, KNOWN)?;
    let mut fields = fields(&options)?;
    let mut tasks = Task::all(options.has("T"));
    select(&options, &mut tasks)?;
    sort(&options, &mut tasks)?;
    let mut rows = Vec::<Vec<String>>::new();
    if fields.iter().any(|field| !field.title.is_empty()) {
        rows.push(fields.iter().map(|field| field.title.into()).collect());
    }
    for task in &tasks {
        rows.push(fields.iter().map(|field| (field.value)(task)).collect());
    }
    for (place, field) in fields.iter_mut().enumerate().filter(|_| options.has("M")) {
        let widest = rows.iter().map(|row| row[place].len() as isize).max();
        field.width = field.width.signum() * field.width.abs().max(widest.unwrap_or(0));
    }
    for cells in &rows {
        outln!("{}", row(&fields, cells));
    }
    succeed_if(!tasks.is_empty())
}
