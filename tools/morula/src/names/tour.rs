//! What `docs/tour.md` says of each step, for the page of a trace to quote.

use serde_json::{Map, Value, json};

/// By its number, each step's title and paragraphs. The last says what is simplified.
pub fn steps(tour: &str) -> Map<String, Value> {
    tour.split("\n### ").skip(1).filter_map(step).collect()
}

fn step(section: &str) -> Option<(String, Value)> {
    let (heading, body) = section.split_once('\n')?;
    let (number, title) = heading.split_once(". ")?;
    let title = title.split(" (after ").next()?;
    let (prose, facts) = body.split_once("\n- ")?;
    let facts = facts.split("\n\n").next()?.split("\n- ");
    let simplified = facts.filter(|fact| fact.starts_with("Simplified: "));
    let paragraphs = prose.trim().split("\n\n").chain(simplified).map(plain);
    let paragraphs = Vec::from_iter(paragraphs);
    let step = json!({ "title": title, "paragraphs": paragraphs });
    Some((number.into(), step))
}

/// One line, with each link as its text alone: the page cannot know where the docs are.
fn plain(markdown: &str) -> String {
    let mut text = Vec::from_iter(markdown.split_whitespace()).join(" ");
    while let Some((before, rest)) = text.split_once("](")
        && let (Some((before, label)), Some((_, after))) =
            (before.rsplit_once('['), rest.split_once(')'))
    {
        text = format!("{before}{label}{after}");
    }
    text
}

#[test]
fn a_step_has_its_title_its_prose_and_what_is_simplified() {
    let tour = "# Tour\n\n### 13. The `services` (after 11)\n\nOne [process](a.md)\nholds \
        [`it`](b.rs).\n\nTwo.\n\n- Log: `x`\n- Simplified: few,\n  not many.\n\n## Next\n\nNo.\n";
    let paragraphs = [
        "One process holds `it`.",
        "Two.",
        "Simplified: few, not many.",
    ];
    let expected = json!({ "title": "The `services`", "paragraphs": paragraphs });
    assert_eq!(steps(tour)["13"], expected);
}
