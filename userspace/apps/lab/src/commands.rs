//! What `am broadcast -a org.morula.lab.DO -p PACKAGE --es do 'WORDS'` makes an activity do.

use sdk::interfaces::BroadcastResult;
use sdk::prelude::*;

use crate::activity::LabActivity;
use crate::{ILab, permissions, tasks};

pub const ACTION_DO: &str = "org.morula.lab.DO";

const USAGE: &str = "start-service|stop-service|bind|broadcast|ordered-broadcast INTENT, unbind, \
    query|insert URI, request-permissions NAME..., check-permission NAME, \
    hold MEGABYTES, crash, hang, spin";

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
    let intent = || Intent::parse_args(&words[1..]).map_err(|why| Error::IllegalArgument(why.0));
    match *words {
        ["start-service", ..] => drop(cx.start_service(&intent()?)?),
        ["stop-service", ..] => drop(cx.stop_service(&intent()?)?),
        ["bind", ..] => {
            lab.connection =
                Some(cx.bind_service(&intent()?, sdk::BIND_AUTO_CREATE, on_service)?);
        }
        ["unbind"] => lab.connection = None,
        ["broadcast", ..] => cx.send_broadcast(&intent()?)?,
        ["ordered-broadcast", ..] => {
            cx.send_ordered_broadcast(
                &intent()?,
                &BroadcastResult::default(),
                |lab, _, result| {
                    let data = result.data.unwrap_or_default();
                    lab.instance
                        .note(format_args!("broadcast result {} {data}", result.code));
                },
            )?;
        }
        ["query", uri] => {
            let rows = cx.content_resolver().query(&uri.into(), &Bundle::new())?;
            lab.instance.note(format_args!("{} rows", rows.len()));
        }
        ["insert", uri] => {
            let row = Bundle::new().with("by", lab.instance.to_string());
            let inserted = cx.content_resolver().insert(&uri.into(), &row)?;
            if let Some(uri) = inserted {
                lab.instance.note(format_args!("inserted {uri}"));
            }
        }
        ["request-permissions", _, ..] => permissions::request(cx, &words[1..])?,
        ["check-permission", name] => permissions::check(lab, cx, name)?,
        ["hold", megabytes] => {
            let size = usize::from(number::<u16>(megabytes)?) << 20;
            lab.ballast = Vec::new();
            let no_room = |_| Error::IllegalState("there is not that much memory".into());
            lab.ballast.try_reserve_exact(size).map_err(no_room)?;
            lab.ballast.resize(size, 1);
        }
        _ => {
            let usage =
                || Error::IllegalArgument(format!("the commands are {}, {USAGE}", tasks::USAGE));
            tasks::run(lab, cx, words).ok_or_else(usage)??;
        }
    }
    Ok(())
}

fn on_service(
    lab: &mut LabActivity,
    _: &Context<LabActivity>,
    _: &ComponentName,
    it: Option<Binder>,
) {
    let Some(service) = it else {
        return lab.instance.log("onServiceDisconnected");
    };
    lab.instance.log("onServiceConnected");
    match service.into_interface::<dyn ILab>().describe() {
        Ok(answer) => lab.instance.note(answer),
        Err(error) => lab.instance.note(error),
    }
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
