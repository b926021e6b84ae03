//! What `am broadcast -a org.morula.lab.DO -p PACKAGE --es do 'WORDS'` makes an activity do.

use sdk::prelude::*;

use crate::activity::LabActivity;
use crate::{permissions, requests, tasks};

pub const ACTION_DO: &str = "org.morula.lab.DO";

const USAGE: &str = "request-permissions NAME..., check-permission NAME, hold MEGABYTES, \
    later SECONDS COMMAND, crash, hang, spin";

/// The sender gets the result -1 for success, or 1 and the reason.
pub fn on_receive(lab: &mut LabActivity, cx: &Context<LabActivity>, mut received: Received) {
    let words = split(received.intent.extras.get_string("do").unwrap_or_default());
    let words = Vec::from_iter(words.iter().map(String::as_str));
    received.result.code = sdk::RESULT_OK;
    match words[..] {
        // These never return, so the sender gets its answer first.
        ["crash"] => {
            drop(received);
            lab.instance.crash();
        }
        ["hang"] => {
            drop(received);
            lab.instance.hang();
        }
        ["spin"] => {
            drop(received);
            lab.instance.spin();
        }
        _ => {
            if let Err(error) = run(lab, cx, &words) {
                lab.instance
                    .note(format_args!("cannot {}: {error}", words.join(" ")));
                received.result.code = 1;
                received.result.data = Some(error.to_string());
            }
        }
    }
}

fn run(lab: &mut LabActivity, cx: &Context<LabActivity>, words: &[&str]) -> Result<()> {
    match *words {
        ["request-permissions", _, ..] => permissions::request(cx, &words[1..])?,
        ["check-permission", name] => permissions::check(lab, cx, name)?,
        ["hold", megabytes] => {
            let size = usize::from(number::<u16>(megabytes)?) << 20;
            lab.ballast = Vec::new();
            let no_room = |_| Error::IllegalState("there is not that much memory".into());
            lab.ballast.try_reserve_exact(size).map_err(no_room)?;
            lab.ballast.resize(size, 1);
        }
        ["later", seconds, ref rest @ ..] => {
            let delay = Duration::from_secs(number::<u16>(seconds)?.into());
            let command = Vec::from_iter(rest.iter().map(ToString::to_string));
            cx.post_delayed(delay, move |lab, cx| {
                let words = Vec::from_iter(command.iter().map(String::as_str));
                if let Err(error) = run(lab, cx, &words) {
                    lab.instance
                        .note(format_args!("cannot {}: {error}", words.join(" ")));
                }
            });
        }
        _ if requests::run(lab, cx, words)? => {}
        _ => {
            let all = [tasks::USAGE, requests::USAGE, USAGE].join(", ");
            let usage = || Error::IllegalArgument(format!("the commands are {all}"));
            tasks::run(lab, cx, words).ok_or_else(usage)??;
        }
    }
    Ok(())
}

pub fn number<T: core::str::FromStr>(word: &str) -> Result<T> {
    word.parse()
        .map_err(|_| Error::IllegalArgument(format!("{word} is not a number that fits")))
}

/// Splits at white space, except inside quotes of either kind.
fn split(text: &str) -> Vec<String> {
    let (mut words, mut word, mut quote) = (Vec::new(), None::<String>, None);
    for character in text.chars() {
        match (quote, character) {
            (None, '"' | '\'') => {
                quote = Some(character);
                word.get_or_insert_default();
            }
            (Some(open), _) if open == character => quote = None,
            (None, _) if character.is_whitespace() => words.extend(word.take()),
            _ => word.get_or_insert_default().push(character),
        }
    }
    words.extend(word);
    words
}

#[test]
fn quotes_keep_words_together() {
    let words = split(" start\t--es text \"it's one\" '' a'b c'");
    assert_eq!(words, ["start", "--es", "text", "it's one", "", "ab c"]);
}
