//! Regular expressions, against what POSIX says.

use toolbox::language::regex::{Dialect, Regex};

fn found<'a>(dialect: Dialect, pattern: &str, text: &'a str) -> Option<&'a str> {
    Some(&text[Regex::new(pattern, dialect).unwrap().find(text, 0)?])
}

#[test]
fn the_leftmost_match_wins_and_then_the_longest() {
    for (pattern, text, expected) in [
        ("a|ab|abc", "xabcd", Some("abc")),
        ("bc|abcd", "abcd", Some("abcd")),
        ("(ab)+c?", "xababc", Some("ababc")),
        ("a{2,3}", "a aaaa", Some("aaa")),
        ("(a*)*b", "aab", Some("aab")),
        ("^b|c$", "abc", Some("c")),
        (r"\<[[:digit:]é]+\>", "a1 2é", Some("2é")),
        ("x*", "abc", Some("")),
        ("a.c", "ac", None),
    ] {
        assert_eq!(
            found(Dialect::Extended, pattern, text),
            expected,
            "{pattern}"
        );
    }
}

#[test]
fn the_dialect_decides_what_is_special() {
    assert_eq!(found(Dialect::Basic, "(a+)|$x", "(a+)|$x"), Some("(a+)|$x"));
    assert_eq!(found(Dialect::Basic, r"\(a\|b\)\{2\}", "cab"), Some("ab"));
    assert_eq!(found(Dialect::Fixed, "a.*", "ab a.*"), Some("a.*"));
}

#[test]
fn a_bad_or_a_vast_expression_is_refused_and_a_hard_one_is_quick() {
    for bad in [
        "(a",
        "[a",
        "a{3,1}",
        r"(a)\1",
        "a\\",
        "((a{99}){99}){99}",
        &"(".repeat(5000),
    ] {
        assert!(Regex::new(bad, Dialect::Extended).is_err(), "{bad}");
    }
    assert_eq!(
        found(Dialect::Extended, "(a+)+b", &"a".repeat(20_000)),
        None
    );
}
