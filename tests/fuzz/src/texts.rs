//! What people write: rc files, shell scripts and AIDL.

use init::rc::{self, Contents, World};
use toolbox::language::arithmetic::{self, Variables};
use toolbox::language::pattern::Pattern;
use toolbox::language::regex::{Dialect, Regex};

use crate::{fuzz, fuzz_text};

/// A world in which every path holds these bytes, and every variable has a value.
struct Everywhere<'a>(&'a [u8]);

impl World for Everywhere<'_> {
    fn read(&self, path: &str) -> sys::Result<Contents> {
        (path.len() < 10)
            .then(|| Contents::File(self.0.into()))
            .ok_or(sys::Errno::ENOENT)
    }

    fn property(&self, _: &str) -> Option<String> {
        Some("value".into())
    }
}

impl Variables for Everywhere<'_> {
    fn get(&self, _: &str) -> Option<toolbox::language::Text> {
        Some("9223372036854775807".into())
    }

    fn set(&mut self, _: &str, _: String) -> Result<(), String> {
        Ok(())
    }
}

// Built again in a copy of the checkout: see `.cargo/config.toml`.
const _: Option<&str> = option_env!("MORULA_CHECKOUT");

#[test]
fn init_language() {
    let corners = "import /${a:-b}\non a && property:b=*\n  write \"/x y\" \\\n    ${c}\\n\n\
        service s /s\n  socket s dgram+passcred 0660 root 5\n  \
        rlimit nofile 1 2\n  onrestart stop s\n";
    fuzz(
        &[include_str!("../../../userspace/rootfs/init.rc"), corners],
        |bytes| {
            let world = Everywhere(bytes);
            let mut parser = rc::Parser::new(&world);
            parser.import("/init.rc");
            !parser.finish().actions.is_empty()
        },
    );
}

#[test]
fn shell_scripts() {
    let scripts = [
        r#"a=1 b "c $d ${e:-${f#*.}}" '$(' $(g | h `i`) $((1 + (2))) 2>&1 >>j && ! k || (l; m) &"#,
        "f() { for a in b c; do if d; then e; elif g; then h; else i; fi; done; }\n",
        "while a; do case $b in c|d) e;; *) { f; };; esac; done <<-END\n\t$g\n\tEND\n",
    ];
    fuzz_text(&scripts, |text| {
        toolbox::language::parser::parse(text).is_ok()
    });
}

#[test]
fn shell_expressions() {
    let samples = [
        "a += -(0x1f << b) % 7 ? ~c / -1 : !010 * 3",
        r"^(a|[^b-d[:digit:]]+){2,3}\.x*$",
        r"*[!a-c]?\x41\0101",
    ];
    fuzz_text(&samples, |text| {
        const SUBJECT: &str = "aé1a.xx世界aaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaa";
        toolbox::language::escapes::unescape(text, &mut Vec::new());
        let pattern = Pattern::new(text);
        _ = (
            pattern.matches(SUBJECT),
            pattern.prefix(SUBJECT, true),
            pattern.suffix(SUBJECT, false),
        );
        let regexes = [Dialect::Basic, Dialect::Extended].map(|dialect| Regex::new(text, dialect));
        let searched = regexes
            .iter()
            .flatten()
            .map(|regex| regex.find(SUBJECT, 0))
            .collect::<Vec<_>>();
        arithmetic::evaluate(text, &mut Everywhere(b"")).is_ok() || !searched.is_empty()
    });
}

#[test]
fn interface_definitions() {
    let source = "package a.b; /** Doc. */ interface IA { const int B = 1 << (2 | -3 + 4); \
        oneway void c(in @nullable List<String> d, in IA[] e) = 7; } \
        parcelable P { int f; } enum E { G = 1, H } union U { int i; String j; }";
    fuzz_text(&[source], |text| {
        aidl::Compiler::new()
            .compile(&[("IA.aidl".into(), text.into())])
            .is_ok()
    });
}
