//! `docs/system-calls.md` is made from the kernel's table. `UPDATE=1` writes it anew.

use std::fs;

// Built again in a copy of the checkout: see `.cargo/config.toml`.
const _: Option<&str> = option_env!("MORULA_CHECKOUT");

const TABLE: &str = include_str!("../../kernel/src/syscall/table.rs");
const PAGE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../docs/system-calls.md");
const INTRODUCTION: &str = "\
# System calls

Numbers, arguments and meanings are those of Linux on arm64. Any other number gives `ENOSYS`, and
one line in the log.

This page is made from `kernel/src/syscall/table.rs` by
`UPDATE=1 cargo test -p harness --test system_calls_page`.
";

/// A comment in the table is a heading, and a row is `NUMBER => module::name(...) "what it
/// lacks",`.
fn render(line: &str) -> Option<String> {
    if let Some(heading) = line.strip_prefix("// ") {
        return Some(format!(
            "\n## {heading}\n\n| Number | Call | Lacks |\n| ---: | --- | --- |\n"
        ));
    }
    let (number, rest) = line.split_once(" => ")?;
    let (name, rest) = rest.split_once("::")?.1.split_once('(')?;
    let (arguments, lacks) = (rest.split([')', ';']).next()?, rest.split('"').nth(1));
    Some(format!(
        "| {number} | `{name}({arguments})` | {} |\n",
        lacks.unwrap_or_default()
    ))
}

#[test]
fn the_page_lists_every_system_call() {
    let table = TABLE.replace(")\n        \"", ") \"");
    let rows = table.lines().filter_map(|line| render(line.trim()));
    let page = INTRODUCTION.to_owned() + &String::from_iter(rows);
    assert_eq!(page.matches(")` |").count(), TABLE.matches(" => ").count());
    if std::env::var_os("UPDATE").is_some() {
        fs::write(PAGE, &page).unwrap();
    }
    assert!(
        fs::read_to_string(PAGE).unwrap() == page,
        "the page is stale: run this test with UPDATE=1"
    );
}
