//! Parsing and expansion, against a pretend shell.

use std::collections::HashMap;
use toolbox::language::arithmetic::{self, Variables};
use toolbox::language::expand::{self, Environment};
use toolbox::language::parser::{Lines, Parser, parse};
use toolbox::language::pattern::Pattern;
use toolbox::language::syntax::{Kind, List, Target, quote};

const FILES: [&str; 6] = ["a.rc", "b.rc", ".h.rc", "x y", "etc/c.rc", "etc/init/d.rc"];

struct Pretend(HashMap<String, String>, Vec<String>);

fn pretend() -> Pretend {
    let variables = [
        ("spaced", " a  b "),
        ("empty", ""),
        ("path", "/a/b.tar.gz"),
        ("wild", "*.rc"),
        ("code", "$(x) `y` $path;"),
        ("n", "7"),
        ("word", "grüße"),
        ("HOME", "/data"),
    ];
    let variables = variables.map(|(name, value)| (name.into(), value.into()));
    Pretend(variables.into(), vec!["1 2".into(), "".into(), "3".into()])
}

impl Variables for Pretend {
    fn get(&self, name: &str) -> Option<toolbox::language::Text> {
        self.0.get(name).map(Into::into)
    }

    fn set(&mut self, name: &str, value: String) -> Result<(), String> {
        self.0.insert(name.into(), value);
        Ok(())
    }
}

impl Environment for Pretend {
    fn arguments(&self) -> &[String] {
        &self.1
    }

    fn unset_is_error(&self) -> bool {
        false
    }

    fn capture(&mut self, commands: &List) -> Result<String, String> {
        Ok(format!("{} run\n\n", commands.len()))
    }

    fn list_folder(&self, path: &str) -> Option<Vec<String>> {
        let inside = FILES.iter().filter_map(|file| file.strip_prefix(path));
        let first = |rest: &str| rest.split('/').next().unwrap().to_owned();
        let mut names: Vec<String> = inside.map(first).collect();
        names.dedup();
        (!names.is_empty()).then_some(names)
    }
}

/// The fields of `words`, each in angle brackets.
fn expand_in(shell: &mut Pretend, words: &str) -> Result<String, String> {
    let list = parse(&format!(": {words}")).map_err(|error| error.message)?;
    let Kind::Simple(_, words) = &list[0].pipelines[0].1.commands[0].kind else {
        return Err("not a simple command".into());
    };
    let mut shown = String::new();
    for word in &words[1..] {
        for field in expand::fields(word, shell)? {
            shown += &format!("<{field}>");
        }
    }
    Ok(shown)
}

#[track_caller]
fn expands(words: &str, fields: &str) {
    assert_eq!(expand_in(&mut pretend(), words).as_deref(), Ok(fields));
}

#[test]
fn quotes_hold_words_together() {
    expands(r#"a\ b 'c "d' "e 'f" '' """#, r#"<a b><c "d><e 'f><><>"#);
    expands(r#""\$n \a \\" $ a#b #c"#, r"<$n \a \><$><a#b>");
    expands(
        "a\\\nb $'c\\t\\x41\\'' ~ ~/x a~",
        "<ab><c\tA'></data></data/x><a~>",
    );
}

#[test]
fn only_unquoted_substitutions_are_split() {
    expands(
        r#"$spaced "$spaced" x${spaced}y"#,
        "<a><b>< a  b ><x><a><b><y>",
    );
    expands(r#"$empty "$empty" $(a; b) "`a`""#, "<><2><run><1 run>");
    expands(r#""$@" / $@ / "$*""#, "<1 2><><3></><1><2><3></><1 2  3>");
    expands(r#""<$@>""#, "<<1 2><><3>>");
}

#[test]
fn no_arguments_make_no_field() {
    let mut shell = Pretend(HashMap::new(), Vec::new());
    assert_eq!(expand_in(&mut shell, r#""$@" x "$*""#).unwrap(), "<x><>");
}

#[test]
fn other_separators_keep_empty_fields() {
    let mut shell = pretend();
    shell.set("IFS", ": ".into()).unwrap();
    shell.set("v", ":a::b : c d:e:".into()).unwrap();
    let fields = expand_in(&mut shell, "$v").unwrap();
    assert_eq!(fields, "<><a><><b><c><d><e>");
}

#[test]
fn a_value_is_never_read_as_code() {
    expands("$code", "<$(x)><`y`><$path;>");
    for text in ["", "a b", "it's", "$n `x` *", "\n"] {
        expands(&quote(text), &format!("<{text}>"));
    }
}

#[test]
fn modifiers_work_on_characters() {
    expands(
        "${#word} ${word:2:2} ${word: -2} ${word%?e}",
        "<5><üß><ße><grü>",
    );
    expands(
        "${path##*/} ${path#*/} ${path%.*}",
        "<b.tar.gz><a/b.tar.gz></a/b.tar>",
    );
    expands(r#""${path%%.*}" ${path%".*"}"#, "</a/b></a/b.tar.gz>");
    expands("${path/a/X} ${path//[ab.]}", "</X/b.tar.gz><//trgz>");
    expands(r#"${no-a b} "${empty:-a b}" ${empty-c}"#, "<a><b><a b>");
    expands("${n:+y} ${no+y} ${new=v} $new", "<y><v><v>");
    assert_eq!(
        expand_in(&mut pretend(), "${no?why}"),
        Err("no: why".into())
    );
}

#[test]
fn wildcards_find_files() {
    expands("*.rc $wild '*'.rc", "<a.rc><b.rc><a.rc><b.rc><*.rc>");
    expands(".*.rc [!a].rc x* *.no [", "<.h.rc><b.rc><x y><*.no><[>");
    expands(
        "*/ */*.rc */init/d.rc */no",
        "<etc/><etc/c.rc><etc/init/d.rc><*/no>",
    );
}

#[test]
fn a_pattern_with_many_stars_does_not_backtrack() {
    let pattern = Pattern::new(&("*a".repeat(50) + "b"));
    assert!(!pattern.matches(&"a".repeat(2000)));
    assert!(Pattern::new("[[:digit:]x-z][]-]").matches("y]"));
}

#[test]
fn arithmetic_follows_c() {
    let value = |text| arithmetic::evaluate(text, &mut pretend());
    for (text, expected) in [
        ("1 + 2 * 3 - 4 / 2", 5),
        ("10 - 3 - 2", 5),
        ("-(n % 4) << 1", -6),
        ("0x10 | 010 ^ 1", 25),
        ("n > 3 && n != 8 ? 1 : 1 / 0", 1),
        ("(n += 3) + n++ + ++n", 32),
        ("(0 && (n = 1)) + n + unset", 7),
        ("n == 7", 1),
        ("9223372036854775807 + 1", i64::MIN),
        ("-9223372036854775808 / -1", i64::MIN),
    ] {
        assert_eq!(value(text), Ok(expected), "{text}");
    }
    for text in ["1 / 0", "1 +", "(1", "1 2", "09", "word"] {
        assert!(value(text).is_err(), "{text}");
    }
    expands("$(( (1 + $n) * 2 ))", "<16>");
}

#[test]
fn here_documents_follow_their_line() {
    let list = parse("cat <<A <<-'B'; next\n$n \"q\" \\$\nA\n\t$n\n\tB\nlast").unwrap();
    assert_eq!(list.len(), 3);
    let redirects = &list[0].pipelines[0].1.commands[0].redirects;
    let texts = redirects.iter().map(|redirect| match &redirect.target {
        Target::Text(text) => expand::text(text.get().unwrap(), &mut pretend()).unwrap(),
        other => panic!("{other:?}"),
    });
    assert_eq!(texts.collect::<Vec<_>>(), ["7 \"q\" $\n", "$n\n"]);
}

#[test]
fn a_script_saved_on_windows_is_the_same_script() {
    let clean = "#!/bin/sh\nif a \\\n b\nthen\n\tcat <<E\nx\nE\nfi\n";
    let saved = format!("\u{feff}{}", clean.trim_end().replace('\n', "\r\n"));
    assert_eq!(parse(&saved).unwrap(), parse(clean).unwrap());
}

#[test]
fn mistakes_are_named_with_their_line() {
    for (text, line, message) in [
        ("a\necho 'b\nc\n", 2, "no closing '"),
        ("a\n\necho \"${b", 3, "bad substitution"),
        ("if a; then b", 1, "unexpected end of input, expected 'fi'"),
        ("for i in 1; b; done", 1, "unexpected 'b', expected 'do'"),
        ("a\nfi", 2, "unexpected 'fi'"),
        ("a | | b", 1, "unexpected '|'"),
        ("a >\nb", 1, "unexpected end of line"),
        ("cat <<E\nx", 2, "no 'E' ends the here-document"),
    ] {
        let error = parse(text).unwrap_err();
        assert_eq!((error.line, error.message.as_str()), (line, message));
    }
}

#[test]
fn deep_nesting_is_refused() {
    for opener in ["( ", "{ ", "$(", "\"${a:-", "$((", "if ", "f() ", "${a/"] {
        let message = parse(&opener.repeat(10_000)).unwrap_err().message;
        assert_eq!(message, "nested more than 100 deep", "{opener}");
    }
    for opener in ["(", "-", "a=", "1?"] {
        let error = arithmetic::evaluate(&opener.repeat(10_000), &mut pretend());
        assert!(error.unwrap_err().contains("nested"), "{opener}");
    }
}

#[test]
fn no_line_is_asked_for_before_it_is_needed() {
    struct Typist(std::str::Lines<'static>, Vec<bool>);
    impl Lines for Typist {
        fn next_line(&mut self, continued: bool) -> Option<String> {
            self.1.push(continued);
            self.0.next_line(continued)
        }
    }
    let mut typist = Typist("a &\n# b\nc |\nd <<E\nE\nunread".lines(), Vec::new());
    let mut parser = Parser::new(&mut typist);
    let lengths = [(); 3].map(|()| parser.next_commands().unwrap().unwrap().len());
    assert_eq!(lengths, [1, 0, 1]);
    assert_eq!(typist.1, [false, false, false, true, true]);
}

#[test]
fn random_text_never_panics() {
    let pieces: Vec<&str> = "$ ( ) (( )) { } ${ ' \" ` \\ \n ; ;; & | < << > # % / : - = * [ ] [[ \
        ]] ~ ! ? @ a n 1 é if then fi for in do done case esac $'"
        .split(' ')
        .chain([" "; 6])
        .collect();
    let mut dice = dice::Dice(1);
    let mut accepted = 0;
    for _ in 0..30_000 {
        let length = dice.below(12);
        let text: String = (0..length).map(|_| *dice.pick(&pieces)).collect();
        accepted += usize::from(parse(&text).is_ok());
        accepted += usize::from(expand_in(&mut pretend(), &text).is_ok());
        accepted += usize::from(arithmetic::evaluate(&text, &mut pretend()).is_ok());
    }
    assert!(accepted > 10_000, "only {accepted} were accepted");
}

/// Each string of up to `most` of these pieces.
fn all_strings(pieces: &[&str], most: usize) -> Vec<String> {
    let mut all = vec![String::new()];
    for _ in 0..most {
        let longer = all
            .iter()
            .flat_map(|start| pieces.iter().map(move |end| [start, *end].concat()));
        all = [String::new()].into_iter().chain(longer).collect();
    }
    all
}

/// The slow and plain way to match.
fn matches_plainly(pattern: &[char], text: &[char]) -> bool {
    match (pattern, text) {
        (['*', rest @ ..], _) => (0..=text.len()).any(|at| matches_plainly(rest, &text[at..])),
        ([wanted, rest @ ..], [c, after @ ..]) => {
            (*wanted == '?' || wanted == c) && matches_plainly(rest, after)
        }
        _ => pattern.is_empty() && text.is_empty(),
    }
}

#[test]
fn every_short_pattern_finds_what_trying_each_part_finds() {
    for written in all_strings(&["a", "ü", "*", "?"], 4) {
        let (pattern, tokens) = (Pattern::new(&written), Vec::from_iter(written.chars()));
        for text in all_strings(&["a", "ü"], 5) {
            let fits = |part: &str| matches_plainly(&tokens, &Vec::from_iter(part.chars()));
            let cuts = Vec::from_iter((0..=text.len()).filter(|&at| text.is_char_boundary(at)));
            let ends = |start: usize| {
                let is_end = |end: &usize| *end >= start && fits(&text[start..*end]);
                Vec::from_iter(cuts.iter().copied().filter(is_end))
            };
            let first = cuts
                .iter()
                .find_map(|&start| Some(start..*ends(start).last()?));
            let found = [false, true].map(|longest| pattern.prefix(&text, longest));
            let expected = [ends(0).first().copied(), ends(0).last().copied()];
            assert_eq!(
                (pattern.find(&text), found),
                (first, expected),
                "{written} in {text}"
            );
        }
    }
}
