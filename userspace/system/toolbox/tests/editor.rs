//! The line editor, as a terminal meets it.

use toolbox::editor::{Completer, Editor, Outcome, Stem};

struct World {
    pasting: bool,
}

impl Completer for World {
    fn candidates(&self, stem: &Stem) -> Vec<String> {
        let words = if stem.is_command {
            ["log", "logcat", "getprop"]
        } else {
            ["/system/", "/init.rc", "my größe"]
        };
        let fitting = words.into_iter().filter(|w| w.starts_with(&stem.text));
        fitting.map(String::from).collect()
    }

    fn input_follows(&self) -> bool {
        self.pasting
    }
}

/// Enters `keys` at a new prompt. Returns the outcome and what the terminal was sent.
fn enter(editor: &mut Editor, keys: &[u8], pasting: bool) -> (Option<Outcome>, String) {
    editor.begin("# ", 40);
    let outcome = keys.iter().find_map(|&byte| {
        if !pasting {
            editor.refresh();
        }
        editor.feed(byte, Some(&World { pasting }))
    });
    (outcome, editor.take_output())
}

fn line(text: &str) -> Option<Outcome> {
    Some(Outcome::Line(text.into()))
}

fn typed(keys: &str) -> (Option<Outcome>, String) {
    enter(&mut Editor::default(), keys.as_bytes(), false)
}

#[test]
fn plain_typing_is_just_echoed() {
    assert_eq!(typed("ls é\r"), (line("ls é"), "# ls é\n".into()));
}

#[test]
fn keys_edit_whole_characters() {
    assert_eq!(typed("aé漢\x7f\x1b[Dü\x1b[3~\r").0, line("aü"));
    assert_eq!(typed("b\x01a\x05c\x1b[H\x04\r").0, line("bc"));
    assert_eq!(typed("one two  \x17x\x1bb\x1bb\x1bf\x0b\r").0, line("one"));
    assert_eq!(typed("gone\x15a\x1b[200~b\x1b\r").0, line("ab"));
    assert_eq!(typed("half\x03").0, Some(Outcome::Cancelled));
    assert_eq!(typed("\x04").0, Some(Outcome::EndOfInput));
}

#[test]
fn the_cursor_moves_by_columns() {
    let (_, output) = typed("a漢\x1b[D\r");
    assert_eq!(output, "# a漢\x1b[2D\r\x1b[K# a漢\n");
}

#[test]
fn broken_utf8_costs_only_itself() {
    let (outcome, _) = enter(&mut Editor::default(), b"a\xe6b\xff\x80c\xc3\r", false);
    assert_eq!(outcome, line("abc"));
}

#[test]
fn history_keeps_the_unfinished_line() {
    let mut editor = Editor::default();
    for keys in ["one\r", "two\r", "two\r", " \r"] {
        enter(&mut editor, keys.as_bytes(), false);
    }
    assert_eq!(editor.history().collect::<Vec<_>>(), ["one", "two"]);
    let oldest = enter(&mut editor, b"\x1b[A\x1b[A\x1b[A\r", false);
    assert_eq!(oldest.0, line("one"));
    let draft = enter(&mut editor, b"new\x1b[A\x1b[B\x1b[B!\r", false);
    assert_eq!(draft.0, line("new!"));
}

#[test]
fn tab_completes_commands_and_paths() {
    assert_eq!(typed("a | ge\t/s\t\r").0, line("a | getprop /system/"));
    assert_eq!(typed("cat m\t\r").0, line(r"cat my\ größe "));
    assert_eq!(typed("cat 'my g\t\r").0, line("cat 'my größe' "));
    assert_eq!(typed("l\t\t\r").1, "# log\nlog     logcat\n# log\n");
}

#[test]
fn a_pasted_tab_is_text() {
    let pasted = |keys: &str| enter(&mut Editor::default(), keys.as_bytes(), true).0;
    assert_eq!(pasted("\techo m\t'/i\t'\t\r"), line("\techo m\t'/i\t'\t"));
    assert_eq!(pasted("ge\t/i\t\r"), line("getprop /init.rc "));
}

#[test]
fn a_long_line_scrolls_and_is_shown_whole_at_the_end() {
    let text = "0123456789".repeat(20);
    let (outcome, output) = typed(&format!("{text}\x01\x05\r"));
    assert_eq!(outcome, line(&text));
    let rows: Vec<&str> = output.split("\r\x1b[K").collect();
    let (last, edited) = rows.split_last().unwrap();
    assert_eq!(*last, format!("# {text}\n"));
    let visible = |row: &&str| row.split('\x1b').next().unwrap().len();
    assert_eq!(edited.iter().map(visible).max(), Some(39));
}
