//! What the compiler makes of files as people write them. That its output works is shown by the
//! whole system, whose every call goes through it.

const GOOD: &str = "package org.example;\n\n/** Counts. */\ninterface ICounter {\n    \
    const int LIMIT = 1 << 4;\n    int add(int amount);\n    oneway void reset();\n}\n";

fn compile(text: &str) -> Result<String, String> {
    let files = [("ICounter.aidl".into(), text.into())];
    aidl::Compiler::new()
        .compile(&files)
        .map_err(|error| error.to_string())
}

#[test]
fn methods_are_numbered_from_one_in_the_order_of_the_file() {
    let rust = compile(GOOD).unwrap();
    for piece in [
        "\"org.example.ICounter\"",
        "(1, \"add\")",
        "(2, \"reset\")",
        "= 16;",
    ] {
        assert!(rust.contains(piece), "no {piece} in:\n{rust}");
    }
}

#[test]
fn a_file_as_editors_save_it_gives_the_same_code() {
    let variants = [
        GOOD.replace('\n', "\r\n"),
        GOOD.replace("    ", "\t"),
        format!("\u{feff}{GOOD}"),
        GOOD.trim_end().into(),
    ];
    for text in variants {
        assert_eq!(compile(&text), compile(GOOD), "{text:?}");
    }
}

#[test]
fn a_mistake_is_named_with_its_file_and_line() {
    let mistakes = [
        ("int amount", "Money amount", "6: unknown type `Money`"),
        (
            "oneway void",
            "oneway int",
            "7: a oneway method must return void",
        ),
        ("reset", "add", "7: `add` is declared twice"),
        ("amount);", "amount)", "7: expected `;`, found `oneway`"),
        ("Counts. */", "Counts.", "3: this comment is never closed"),
    ];
    for (right, wrong, message) in mistakes {
        let compiled = compile(&GOOD.replace(right, wrong));
        assert_eq!(compiled, Err(format!("ICounter.aidl:{message}")));
    }
}

#[test]
fn a_declaration_that_is_cut_short_anywhere_is_refused() {
    for end in GOOD.find("interface").unwrap() + 1..GOOD.trim_end().len() {
        assert!(compile(&GOOD[..end]).is_err(), "{:?}", &GOOD[..end]);
    }
}

#[test]
fn only_a_marked_method_has_a_default() {
    let rust = compile(&GOOD.replace("oneway", "@HasDefault oneway")).unwrap();
    assert!(rust.contains("fn add(&self, amount: i32) -> __parcel::Result<i32>;"));
    assert!(rust.contains("fn reset(&self) -> __parcel::Result<()> { Err("));
}

#[test]
fn a_wrong_direction_is_refused_in_androids_words() {
    let only = |way, what, allowed| {
        format!(
            "'it' can't be an {way} parameter because {what} can only be an {allowed} parameter."
        )
    };
    let file = "ParcelFileDescriptor";
    for (method, message) in [
        ("void f(out int it)", only("out", "int", "in")),
        ("void f(inout String it)", only("inout", "String", "in")),
        ("void f(out IBinder it)", only("out", "IBinder", "in")),
        ("void f(out I it)", only("out", "interface", "in")),
        (
            "void f(out ParcelFileDescriptor it)",
            only("out", file, "in or inout"),
        ),
        (
            "oneway void f(inout int[] it)",
            "oneway method 'f' cannot have out parameters".into(),
        ),
        (
            "void f(in Map<int, String> it)",
            "The type of key in map must be String, but it is 'int'".into(),
        ),
    ] {
        let compiled = compile(&format!("interface I {{ {method}; }}"));
        assert_eq!(compiled, Err(format!("ICounter.aidl:1: {message}")));
    }
}
