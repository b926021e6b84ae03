//! An intent written as `am`'s arguments. Android: `Intent.parseCommandArgs`.

use crate::{ComponentName, Intent, Uri, Value};
use alloc::{format, string::String, vec::Vec};
use core::{fmt, str::FromStr};

/// Why the arguments describe no intent.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ArgumentError(pub String);

impl fmt::Display for ArgumentError {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl core::error::Error for ArgumentError {}

type Result<T> = core::result::Result<T, ArgumentError>;

/// The words after an option, from which it takes its values.
pub struct Arguments<'a> {
    option: &'a str,
    rest: core::slice::Iter<'a, &'a str>,
}

impl<'a> Arguments<'a> {
    /// Takes the next word.
    pub fn value(&mut self) -> Result<&'a str> {
        let missing = || ArgumentError(format!("Argument expected after \"{}\"", self.option));
        self.rest.next().copied().ok_or_else(missing)
    }

    /// Takes the next word as a number.
    pub fn number<T: FromStr>(&mut self) -> Result<T> {
        number(self.value()?)
    }
}

/// The options that each set one flag.
const FLAGS: &[(&str, u32)] = &[
    (
        "--grant-read-uri-permission",
        Intent::FLAG_GRANT_READ_URI_PERMISSION,
    ),
    (
        "--grant-write-uri-permission",
        Intent::FLAG_GRANT_WRITE_URI_PERMISSION,
    ),
    (
        "--grant-persistable-uri-permission",
        Intent::FLAG_GRANT_PERSISTABLE_URI_PERMISSION,
    ),
    (
        "--grant-prefix-uri-permission",
        Intent::FLAG_GRANT_PREFIX_URI_PERMISSION,
    ),
    (
        "--exclude-stopped-packages",
        Intent::FLAG_EXCLUDE_STOPPED_PACKAGES,
    ),
    (
        "--include-stopped-packages",
        Intent::FLAG_INCLUDE_STOPPED_PACKAGES,
    ),
    ("--debug-log-resolution", Intent::FLAG_DEBUG_LOG_RESOLUTION),
    (
        "--activity-brought-to-front",
        Intent::FLAG_ACTIVITY_BROUGHT_TO_FRONT,
    ),
    ("--activity-clear-task", Intent::FLAG_ACTIVITY_CLEAR_TASK),
    ("--activity-clear-top", Intent::FLAG_ACTIVITY_CLEAR_TOP),
    (
        "--activity-clear-when-task-reset",
        Intent::FLAG_ACTIVITY_CLEAR_WHEN_TASK_RESET,
    ),
    (
        "--activity-match-external",
        Intent::FLAG_ACTIVITY_MATCH_EXTERNAL,
    ),
    (
        "--activity-exclude-from-recents",
        Intent::FLAG_ACTIVITY_EXCLUDE_FROM_RECENTS,
    ),
    (
        "--activity-launched-from-history",
        Intent::FLAG_ACTIVITY_LAUNCHED_FROM_HISTORY,
    ),
    (
        "--activity-multiple-task",
        Intent::FLAG_ACTIVITY_MULTIPLE_TASK,
    ),
    (
        "--activity-no-animation",
        Intent::FLAG_ACTIVITY_NO_ANIMATION,
    ),
    ("--activity-no-history", Intent::FLAG_ACTIVITY_NO_HISTORY),
    (
        "--activity-no-user-action",
        Intent::FLAG_ACTIVITY_NO_USER_ACTION,
    ),
    (
        "--activity-previous-is-top",
        Intent::FLAG_ACTIVITY_PREVIOUS_IS_TOP,
    ),
    (
        "--activity-reorder-to-front",
        Intent::FLAG_ACTIVITY_REORDER_TO_FRONT,
    ),
    (
        "--activity-reset-task-if-needed",
        Intent::FLAG_ACTIVITY_RESET_TASK_IF_NEEDED,
    ),
    ("--activity-single-top", Intent::FLAG_ACTIVITY_SINGLE_TOP),
    (
        "--activity-task-on-home",
        Intent::FLAG_ACTIVITY_TASK_ON_HOME,
    ),
    ("--receiver-foreground", Intent::FLAG_RECEIVER_FOREGROUND),
    (
        "--receiver-include-background",
        Intent::FLAG_RECEIVER_INCLUDE_BACKGROUND,
    ),
    ("--receiver-no-abort", Intent::FLAG_RECEIVER_NO_ABORT),
    (
        "--receiver-registered-only",
        Intent::FLAG_RECEIVER_REGISTERED_ONLY,
    ),
    (
        "--receiver-replace-pending",
        Intent::FLAG_RECEIVER_REPLACE_PENDING,
    ),
    // Android's `am` has no words for these two: there, use `-f`.
    ("--activity-new-task", Intent::FLAG_ACTIVITY_NEW_TASK),
    (
        "--activity-forward-result",
        Intent::FLAG_ACTIVITY_FORWARD_RESULT,
    ),
];

impl Intent {
    /// The syntax of [`parse_args`](Self::parse_args), for a command's help.
    pub const ARGS_HELP: &str = "\
<INTENT> is made of these:
    [-a <ACTION>] [-d <DATA_URI>] [-t <MIME_TYPE>] [-c <CATEGORY>]...
    [-n <COMPONENT>] [-p <PACKAGE>] [-f <FLAGS>] [--esn <KEY>]
    [-e|--es|--ez|--ei|--el|--ef|--eu|--ecn <KEY> <VALUE>]...
    [--eia|--ela|--efa|--esa <KEY> <VALUE>[,<VALUE>...]]...      arrays
    [--eial|--elal|--efal|--esal <KEY> <VALUE>[,<VALUE>...]]...  lists
    [--grant-read-uri-permission] [--grant-write-uri-permission]
    [--include-stopped-packages] [--debug-log-resolution]
    [--activity-clear-top] [--activity-single-top] [--activity-...]
    [--receiver-foreground] [--receiver-include-background] [--receiver-...]
    [--selector]      the options after this describe the intent that finds the target
    [<URI> | <PACKAGE> | <COMPONENT>]      a URI may be a whole intent: intent:#Intent;...;end
";

    /// Reads an intent such as `-a ACTION -d URI --es KEY VALUE`.
    pub fn parse_args(args: &[impl AsRef<str>]) -> Result<Intent> {
        Self::parse_command_args(args, |_, _| Ok(false))
    }

    /// Reads an intent whose options are mixed with a command's own. `other` gets each option
    /// that is not an intent's, takes its values, and says whether it knew it.
    pub fn parse_command_args(
        args: &[impl AsRef<str>],
        mut other: impl FnMut(&str, &mut Arguments) -> Result<bool>,
    ) -> Result<Intent> {
        parse(
            &args.iter().map(AsRef::as_ref).collect::<Vec<_>>(),
            &mut other,
        )
    }
}

type OtherOption<'a> = &'a mut dyn FnMut(&str, &mut Arguments) -> Result<bool>;

fn parse(words: &[&str], other: OtherOption) -> Result<Intent> {
    let mut args = Arguments {
        option: "",
        rest: words.iter(),
    };
    let mut intent = Intent::default();
    // After `--selector`, `intent` is the selector, and the one that it is for waits here.
    let mut main = None;
    let mut target = None;
    while let Some(&word) = args.rest.next() {
        args.option = word;
        match word {
            "-a" => intent = intent.with_action(args.value()?),
            "-d" => intent = intent.with_data(args.value()?),
            "-t" => intent = intent.with_type(args.value()?),
            "-c" => intent = intent.with_category(args.value()?),
            "-p" => intent = intent.with_package(args.value()?),
            "-n" => intent = intent.with_component(component(args.value()?)?),
            // As on Android, this replaces the flags of the options before it.
            "-f" => intent.flags = integer(args.value()?)? as u32,
            "--selector" => {
                let before = core::mem::take(&mut intent);
                // As on Android, the data and the type so far count for both.
                intent.data = before.data.clone();
                intent.mime_type = before.mime_type.clone();
                main.get_or_insert(before);
            }
            "--esn" => intent.extras.put(args.value()?, Value::Null),
            _ => {
                if let Some(read) = extra_reader(word) {
                    intent.extras.put(args.value()?, read(args.value()?)?);
                } else if let Some((_, flag)) = FLAGS.iter().find(|(name, _)| *name == word) {
                    intent.flags |= flag;
                } else if word.starts_with('-') {
                    if !other(word, &mut args)? {
                        return Err(ArgumentError(format!("Unknown option: {word}")));
                    }
                } else if target.replace(word).is_some() {
                    return Err(ArgumentError(format!("Unexpected argument: {word}")));
                }
            }
        }
    }
    if let Some(mut main) = main {
        if main.package.is_some() {
            let why = "Can't set selector when package name is already set";
            return Err(ArgumentError(why.into()));
        }
        main.selector = Some(intent.into());
        intent = main;
    }
    let base = match target {
        Some(uri) if uri.contains(':') => {
            let schemes = Intent::URI_INTENT_SCHEME | Intent::URI_ANDROID_APP_SCHEME;
            Intent::parse_uri(uri, schemes | Intent::URI_ALLOW_UNSAFE)?
        }
        Some(name) if name.contains('/') => Intent::make_main_activity(component(name)?),
        Some(package) => Intent::launcher().with_package(package),
        None if intent.selector.is_some() => Intent::launcher(),
        None if intent.filter_equals(&Intent::default()) => {
            return Err(ArgumentError("No intent supplied".into()));
        }
        None => return Ok(intent),
    };
    Ok(fill_in(intent, base))
}

/// Takes from `base`, which is what the last word stands for, all that the options have left open.
fn fill_in(mut intent: Intent, mut base: Intent) -> Intent {
    // The categories belong to the action that they came with. A package's MAIN keeps LAUNCHER,
    // without which it would find nothing.
    let same_action = intent.action == base.action && base.package.is_some();
    if intent.categories.is_empty() && (intent.action.is_none() || same_action) {
        intent.categories = base.categories;
    }
    intent.action = intent.action.or(base.action);
    if intent.data.is_none() {
        intent.data = base.data;
        intent.mime_type = intent.mime_type.or(base.mime_type);
    }
    // An intent has a package or a selector, never both.
    if intent.selector.is_none() {
        intent.package = intent.package.or(base.package);
    }
    if intent.package.is_none() {
        intent.selector = base.selector.or(intent.selector);
    }
    intent.component = base.component.or(intent.component);
    intent.flags |= base.flags;
    intent.source_bounds = base.source_bounds;
    base.extras.put_all(&intent.extras);
    intent.extras = base.extras;
    intent
}

/// How the value of an `--e…` option is read.
fn extra_reader(option: &str) -> Option<fn(&str) -> Result<Value>> {
    Some(match option {
        "-e" | "--es" => |text| Ok(text.into()),
        "--ez" => |text| boolean(text).map(Value::Bool),
        "--ei" => |text| integer(text).map(Value::Int),
        "--el" => |text| number(text).map(Value::Long),
        "--ef" => |text| float(text).map(Value::Float),
        "--eu" => |text| Ok(Uri::parse(text).into()),
        "--ecn" => |text| component(text).map(Value::Component),
        "--eia" => |text| array(text, integer).map(Value::Ints),
        "--ela" => |text| array(text, number).map(Value::Longs),
        "--efa" => |text| array(text, float).map(Value::Floats),
        "--esa" => |text| array(text, string).map(Value::Strings),
        "--eial" => |text| array(text, integer).map(list),
        "--elal" => |text| array(text, number::<i64>).map(list),
        "--efal" => |text| array(text, float::<f32>).map(list),
        "--esal" => |text| array(text, string).map(list),
        _ => return None,
    })
}

/// Splits as Android does: not at `\,`, whose backslash stays, and with no empty items at the end.
fn array<T>(text: &str, read: fn(&str) -> Result<T>) -> Result<Vec<T>> {
    let mut previous = ' ';
    let separates = |letter| core::mem::replace(&mut previous, letter) != '\\' && letter == ',';
    let mut items = Vec::from_iter(text.split(separates));
    while !text.is_empty() && items.pop_if(|item| item.is_empty()).is_some() {}
    items.into_iter().map(read).collect()
}

fn list<T: Into<Value>>(items: Vec<T>) -> Value {
    Value::List(items.into_iter().map(Into::into).collect())
}

fn string(text: &str) -> Result<String> {
    Ok(text.into())
}

fn component(text: &str) -> Result<ComponentName> {
    ComponentName::unflatten_from_string(text)
        .ok_or_else(|| ArgumentError(format!("Bad component name: {text}")))
}

fn boolean(text: &str) -> Result<bool> {
    match text.to_ascii_lowercase().as_str() {
        "true" | "t" => Ok(true),
        "false" | "f" => Ok(false),
        _ => integer(text)
            .map(|value| value != 0)
            .map_err(|_| ArgumentError(format!("Invalid boolean value: {text}"))),
    }
}

/// As Java's `Integer.decode`: hexadecimal after `0x` or `#`, and octal after `0`.
pub(crate) fn integer(text: &str) -> Result<i32> {
    let unsigned = text.strip_prefix(['-', '+']).unwrap_or(text);
    let radixes = [("0x", 16), ("0X", 16), ("#", 16), ("0", 8)];
    let bits = radixes.iter().find_map(|(prefix, radix)| {
        u32::from_str_radix(unsigned.strip_prefix(prefix)?, *radix).ok()
    });
    match bits {
        Some(bits) if text.starts_with('-') => Ok(bits.wrapping_neg() as i32),
        Some(bits) => Ok(bits as i32),
        None => number(text),
    }
}

/// Java lets a letter for the type follow, as in `1.5f`.
pub(crate) fn float<T: FromStr>(text: &str) -> Result<T> {
    let bare = text.strip_suffix(['f', 'F', 'd', 'D']);
    let without_letter = bare.and_then(|bare| bare.parse().ok());
    without_letter.map_or_else(|| number(text), Ok)
}

pub(crate) fn number<T: FromStr>(text: &str) -> Result<T> {
    text.parse()
        .map_err(|_| ArgumentError(format!("Bad number: {text}")))
}
