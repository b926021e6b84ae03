//! A command's options and operands. Android: `getopt_long` for programs, and `ShellCommand` for
//! what `cmd` asks of a service.
//!
//! A command lists what it knows in one string, and a new option is one more word in it.
//! `"a n: pid:"` stands for `-a`, `-n VALUE` and `--pid VALUE`. Any other is refused by its name.
//!
//! An intent among the words is a language of its own, with pairs of values and an order that
//! matters. Apps read it too, so `content::Intent::parse_command_args` has it.

use alloc::{format, string::String, vec::Vec};
use core::{marker::PhantomData, str::FromStr};

/// How options may be spelt.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Rules {
    /// Letters join (`-an5`), a value may be attached (`--pid=5`), and `--` ends the options.
    Getopt,
    /// Each option and each value is a whole word.
    ShellCommand,
}

/// What is wrong with the words.
#[derive(Debug, PartialEq, Eq)]
pub enum Refusal<'a> {
    /// This option is not in the command's list.
    Unknown(String),
    /// This is the last word, and a value should follow it.
    NoValue(&'a str),
    /// This should be a number.
    BadNumber(&'a str),
}

/// What a family of commands shares: its rules, and the wording of its complaints.
pub trait Dialect {
    /// What its commands fail with.
    type Error;
    /// How its options may be spelt.
    const RULES: Rules;

    /// Puts a refusal into words.
    fn refuse(refusal: Refusal) -> Self::Error;

    /// Judges a value as soon as it is read, so that the first mistake is the one to be named.
    fn check(_name: &str, _value: &str) -> Result<(), Self::Error> {
        Ok(())
    }

    /// A word that must be a number.
    fn number<T: FromStr>(word: &str) -> Result<T, Self::Error> {
        word.parse()
            .map_err(|_| Self::refuse(Refusal::BadNumber(word)))
    }
}

/// One word of a command's list.
#[derive(Clone, Copy)]
struct Known {
    name: &'static str,
    has_value: bool,
    /// Only [`Options::take_leading`] asks.
    may_repeat: bool,
}

impl Known {
    fn named(name: &str, list: &'static str) -> Option<Self> {
        let mut all = list.split_ascii_whitespace().map(|entry| Self {
            name: entry.trim_end_matches([':', '*']),
            has_value: entry.contains(':'),
            may_repeat: entry.ends_with('*'),
        });
        all.find(|option| option.name == name)
    }

    /// The option that the whole of `word` spells: one dash before a letter, two before a name.
    fn spelt(word: &str, list: &'static str) -> Option<Self> {
        let name = word.strip_prefix('-')?.trim_start_matches('-');
        let dashes = if name.len() == 1 { 1 } else { 2 };
        Self::named(name, list).filter(|_| word.len() == dashes + name.len())
    }
}

/// An option that was given. One that takes no value has an empty one.
struct Given<'a> {
    name: &'static str,
    value: &'a str,
}

/// A command's words, sorted into options and operands.
pub struct Options<'a, D = ()> {
    given: Vec<Given<'a>>,
    /// The words that are neither an option nor its value.
    pub operands: Vec<&'a str>,
    dialect: PhantomData<D>,
}

impl<'a, D> Options<'a, D> {
    fn new() -> Self {
        Self {
            given: Vec::new(),
            operands: Vec::new(),
            dialect: PhantomData,
        }
    }

    /// Takes the `known` options off the front of `words`, and refuses nothing.
    ///
    /// It is for a command whose operands may look like options, as in `chmod -R -x`. They begin at
    /// a word that is unknown, lacks its value, or comes again without a `*` after it in the list.
    pub fn take_leading(words: &mut &'a [impl AsRef<str>], known: &'static str) -> Self {
        let mut options = Self::new();
        while let [word, rest @ ..] = *words
            && let Some(option) = Known::spelt(word.as_ref(), known)
            && (option.may_repeat || !options.has(option.name))
            && let Some((value, rest)) = rest.split_at_checked(option.has_value.into())
        {
            let (name, value) = (option.name, value.first().map_or("", AsRef::as_ref));
            options.given.push(Given { name, value });
            *words = rest;
        }
        options
    }

    /// Whether an option was given.
    pub fn has(&self, name: &str) -> bool {
        self.value(name).is_some()
    }

    /// Each value that an option was given.
    pub fn values(&self, name: &str) -> impl Iterator<Item = &'a str> {
        let given = self.given.iter().filter(move |given| given.name == name);
        given.map(|given| given.value)
    }

    /// Each option that was given, with its value, in the order of the words.
    pub fn in_order(&self) -> impl Iterator<Item = (&'static str, &'a str)> {
        self.given.iter().map(|given| (given.name, given.value))
    }

    /// The last value that an option was given.
    pub fn value(&self, name: &str) -> Option<&'a str> {
        self.values(name).last()
    }
}

impl<'a, D: Dialect> Options<'a, D> {
    /// Sorts `words` by the list of `known` options.
    ///
    /// Options may follow operands, unless the list starts with `+`.
    pub fn parse(words: &'a [impl AsRef<str>], known: &'static str) -> Result<Self, D::Error> {
        let (ends_at_operand, known) = (known.starts_with('+'), known.trim_start_matches('+'));
        let unknown = |spelling| D::refuse(Refusal::Unknown(spelling));
        let (mut options, mut rest) = (Self::new(), words.iter().map(AsRef::as_ref));
        while let Some(word) = rest.next() {
            let mut add = |option: Known, attached: Option<&'a str>| {
                let (name, mut value) = (option.name, "");
                if option.has_value {
                    let next = attached.or_else(|| rest.next());
                    value = next.ok_or_else(|| D::refuse(Refusal::NoValue(word)))?;
                    D::check(name, value)?;
                }
                options.given.push(Given { name, value });
                Ok(())
            };
            // A dash alone is an operand: it names the standard input.
            if word == "-" || !word.starts_with('-') {
                options.operands.push(word);
                if ends_at_operand {
                    break;
                }
            } else if D::RULES == Rules::ShellCommand {
                let option = Known::spelt(word, known).ok_or_else(|| unknown(word.into()))?;
                add(option, None)?;
            } else if word == "--" {
                break;
            } else if let Some(long) = word.strip_prefix("--") {
                let (name, attached) = long.split_once('=').unzip();
                let name = name.unwrap_or(long);
                let option = Known::named(name, known);
                let option = option.ok_or_else(|| unknown(format!("--{name}")))?;
                add(option, attached)?;
            } else {
                for (at, letter) in word.char_indices().skip(1) {
                    let (name, after) = word[at..].split_at(letter.len_utf8());
                    let option = Known::named(name, known);
                    let option = option.ok_or_else(|| unknown(format!("-{name}")))?;
                    // The first letter that takes a value has the rest of the word for it.
                    add(option, Some(after).filter(|after| !after.is_empty()))?;
                    if option.has_value {
                        break;
                    }
                }
            }
        }
        options.operands.extend(rest);
        Ok(options)
    }

    /// The last value that an option was given, as a number.
    pub fn number<T: FromStr>(&self, name: &str) -> Result<Option<T>, D::Error> {
        self.value(name).map(D::number).transpose()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    struct Plain<const IS_GETOPT: bool>;

    impl<const IS_GETOPT: bool> Dialect for Plain<IS_GETOPT> {
        type Error = String;
        const RULES: Rules = [Rules::ShellCommand, Rules::Getopt][IS_GETOPT as usize];

        fn refuse(refusal: Refusal) -> String {
            format!("{refusal:?}").replace('"', "")
        }

        fn check(_name: &str, value: &str) -> Result<(), String> {
            Self::number::<i32>(value).map(drop)
        }
    }

    fn show<D>(options: &Options<D>, operands: &[&str]) -> String {
        let given = options.given.iter();
        let given = String::from_iter(given.map(|Given { name, value }| format!("{name}{value} ")));
        format!("{given}| {}", operands.join(" "))
    }

    fn parse<const IS_GETOPT: bool>(line: &str, known: &'static str) -> String {
        let words = Vec::from_iter(line.split(' '));
        let options = Options::<Plain<IS_GETOPT>>::parse(&words, known);
        options.map_or_else(|why| why, |options| show(&options, &options.operands))
    }

    #[test]
    fn each_dialect_has_its_own_spellings() {
        for [line, getopt, shell_command] in [
            ["x -a - --pid -1", "a pid-1 | x -", "a pid-1 | x -"],
            ["-an5 x", "a n5 | x", "Unknown(-an5)"],
            ["--pid=5", "pid5 | ", "Unknown(--pid=5)"],
            ["-- -a", "| -a", "Unknown(--)"],
            ["-pid 5", "Unknown(-p)", "Unknown(-pid)"],
            ["-aé", "Unknown(-é)", "Unknown(-aé)"],
            ["--n:=5", "Unknown(--n:)", "Unknown(--n:=5)"],
            ["-a -n", "NoValue(-n)", "NoValue(-n)"],
            ["-n x -z", "BadNumber(x)", "BadNumber(x)"],
        ] {
            assert_eq!(parse::<true>(line, "a n: pid:"), getopt);
            assert_eq!(parse::<false>(line, "a n: pid:"), shell_command);
        }
        assert_eq!(parse::<true>("-a x -z", "+a"), "a | x -z");
    }

    #[test]
    fn leading_options_end_at_the_first_word_that_cannot_be_one() {
        for [line, sorted] in [
            ["-R -x -R", "R | -x -R"],
            ["-R -R", "R | -R"],
            ["-t 1 -t 2 -t", "t1 t2 | -t"],
        ] {
            let words = Vec::from_iter(line.split(' '));
            let mut words = &words[..];
            let options = Options::<()>::take_leading(&mut words, "R t:*");
            assert_eq!(show(&options, words), sorted);
        }
    }
}
