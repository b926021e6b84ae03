//! Class files that today's javac does not write: old ones, huge ones and wrong ones.

use dex::DexFile;
use dex::opcodes::CONST_STRING_JUMBO;

use crate::listing;

const ICONST_0: u8 = 0x03;
const LCONST_0: u8 = 0x09;
const FCONST_1: u8 = 0x0c;
const LDC_W: u8 = 0x13;
const ILOAD: u8 = 0x15;
const ILOAD_0: u8 = 0x1a;
const ALOAD_0: u8 = 0x2a;
const ISTORE: u8 = 0x36;
const ASTORE: u8 = 0x3a;
const POP: u8 = 0x57;
const IADD: u8 = 0x60;
const FADD: u8 = 0x62;
const INEG: u8 = 0x74;
const IINC: u8 = 0x84;
const IFEQ: u8 = 0x99;
const GOTO: u8 = 0xa7;
const JSR: u8 = 0xa8;
const RET: u8 = 0xa9;
const IRETURN: u8 = 0xac;
const INVOKESPECIAL: u8 = 0xb7;
const WIDE: u8 = 0xc4;

#[derive(Default)]
pub struct ClassFile {
    pool: Vec<Vec<u8>>,
    methods: Vec<Vec<u8>>,
}

fn shorts(numbers: &[usize]) -> Vec<u8> {
    Vec::from_iter(numbers.iter().flat_map(|&it| (it as u16).to_be_bytes()))
}

fn with_length(bytes: &[u8]) -> Vec<u8> {
    [&(bytes.len() as u32).to_be_bytes(), bytes].concat()
}

impl ClassFile {
    fn constant(&mut self, tag: u8, indices: &[usize]) -> usize {
        self.pool.push([vec![tag], shorts(indices)].concat());
        self.pool.len()
    }

    fn text(&mut self, text: &str) -> usize {
        let index = self.constant(1, &[text.len()]);
        self.pool[index - 1].extend(text.bytes());
        index
    }

    fn class(&mut self, name: &str) -> usize {
        let name = self.text(name);
        self.constant(7, &[name])
    }

    /// Adds `int NAME(int)`.
    fn method(&mut self, access: usize, name: &str, code: &[u8]) -> &mut Self {
        let [name, descriptor, attribute] = [name, "(I)I", "Code"].map(|it| self.text(it));
        let code = [shorts(&[1000, 1000]), with_length(code), shorts(&[0, 0])].concat();
        let head = shorts(&[access, name, descriptor, 1, attribute]);
        self.methods.push([head, with_length(&code)].concat());
        self
    }

    pub fn finish(&mut self, name: &str, superclass: &str) -> Vec<u8> {
        let [this, superclass] = [name, superclass].map(|it| self.class(it));
        let head = shorts(&[0xcafe, 0xbabe, 3, 45, self.pool.len() + 1]);
        let middle = shorts(&[0x21, this, superclass, 0, 0, self.methods.len()]);
        [
            head,
            self.pool.concat(),
            middle,
            self.methods.concat(),
            shorts(&[0]),
        ]
        .concat()
    }
}

const STATIC: usize = 8;
pub const OBJECT: &str = "java/lang/Object";

fn class_with(code: &[u8]) -> Vec<u8> {
    ClassFile::default()
        .method(STATIC, "run", code)
        .finish("A", OBJECT)
}

fn listing_of(code: &[u8]) -> String {
    let files = dexer::dex([class_with(code)]).unwrap();
    listing::method(&files[0], "A", "run").listing()
}

fn error_of(classes: impl IntoIterator<Item = Vec<u8>>) -> String {
    format!("{:#}", dexer::dex(classes).unwrap_err())
}

#[test]
fn each_call_of_a_subroutine_gets_a_copy_of_it_and_of_those_that_it_calls() {
    #[rustfmt::skip]
    let code = [
        JSR, 0, 11, IINC, 0, 1, JSR, 0, 5, ILOAD_0, IRETURN,
        ASTORE, 1, IINC, 0, 2, JSR, 0, 8, IINC, 0, 9, RET, 1,
        // The inner one returns from both.
        ASTORE, 2, IINC, 0, 3, RET, 1,
    ];
    let listing = listing_of(&code);
    let additions = listing
        .split(", ")
        .filter_map(|it| it.strip_prefix("add-int-lit8 "));
    assert_eq!(
        Vec::from_iter(additions),
        ["1", "2", "3", "2", "3"],
        "{listing}"
    );
}

#[test]
fn a_branch_that_goes_far_takes_a_long_goto() {
    let skipping = |rounds: usize| {
        // These two bytes become three units: a constant and an addition.
        let skipped = [FCONST_1, FADD].repeat(rounds);
        let branch = [vec![ILOAD_0, ILOAD_0, IFEQ], shorts(&[3 + 2 * rounds])].concat();
        listing_of(&[branch, skipped, vec![IRETURN]].concat())
    };
    assert!(skipping(100).starts_with("if-eqz, const-high16"));
    assert!(skipping(11_000).starts_with("if-nez, goto-32"));
}

#[test]
fn an_endless_loop_does_not_jump_to_itself() {
    assert_eq!(listing_of(&[GOTO, 0, 0]), "goto");
    assert_eq!(
        listing_of(&[ILOAD_0, IFEQ, 0xff, 0xff, ILOAD_0, IRETURN]),
        "if-eqz, return"
    );
}

#[test]
fn hundreds_of_live_locals_go_through_scratch_registers() {
    let local = |opcode, slot: u16| [&[WIDE, opcode][..], &slot.to_be_bytes()].concat();
    let stores = (1..400).flat_map(|slot| [vec![ILOAD_0, INEG], local(ISTORE, slot)].concat());
    let loads = (1..400).flat_map(|slot| [local(ILOAD, slot), vec![IADD]].concat());
    let code = Vec::from_iter(stores.chain([ICONST_0]).chain(loads).chain([IRETURN]));
    let listing = listing_of(&code);
    assert!(listing.contains("neg-int, move-16") && listing.contains("move-from16, add-int"));
}

#[test]
fn strings_past_the_first_65536_are_jumbo() {
    let classes = (0..6).map(|class| {
        let mut file = ClassFile::default();
        let mut code = Vec::new();
        for string in 0..11_000 {
            let text = file.text(&format!("{class} {string:05}"));
            code.extend([vec![LDC_W], shorts(&[file.constant(8, &[text])]), vec![POP]].concat());
        }
        code.extend([ILOAD_0, IRETURN]);
        file.method(STATIC, "run", &code)
            .finish(&format!("A{class}"), OBJECT)
    });
    let files = dexer::dex(classes).unwrap();
    let last = listing::method(&files[0], "A5", "run");
    let [.., first, low, high, _return] = *last.code().units else {
        panic!("the method is empty");
    };
    assert_eq!((files.len(), first as u8), (1, CONST_STRING_JUMBO));
    let index = u32::from(high) << 16 | u32::from(low);
    assert_eq!(last.dex.string(index), "5 10999");
}

#[test]
fn classes_that_have_too_many_methods_for_one_file_go_on_in_the_next() {
    let classes = (0..4).map(|class| {
        let mut file = ClassFile::default();
        for method in 0..17_000 {
            file.method(STATIC, &format!("m{method}"), &[ILOAD_0, IRETURN]);
        }
        file.finish(&format!("A{class}"), OBJECT)
    });
    let files = dexer::dex(classes).unwrap();
    let counts = files
        .iter()
        .map(|file| DexFile::open(file).unwrap().methods.len());
    assert_eq!(Vec::from_iter(counts), [51_000, 17_000]);
}

#[test]
fn a_class_comes_after_its_superclass_and_cannot_be_its_own() {
    let class = |name, superclass| ClassFile::default().finish(name, superclass);
    let files = dexer::dex([class("A", "C"), class("B", OBJECT), class("C", "B")]).unwrap();
    let dex = DexFile::open(&files[0]).unwrap();
    dex.verify_checksum().unwrap();
    let order = dex
        .classes
        .iter()
        .map(|it| dex.descriptor(it.class).to_string());
    assert_eq!(String::from_iter(order), "LB;LC;LA;");
    let circle = [class("A", "B"), class("B", "A")];
    assert_eq!(error_of(circle), "class file 1: it is its own supertype");
}

#[test]
fn a_special_call_of_an_own_method_that_could_be_overridden_is_not_guessed_at() {
    let mut file = ClassFile::default();
    let (class, [name, descriptor]) = (file.class("A"), ["run", "(I)I"].map(|it| file.text(it)));
    let pair = file.constant(12, &[name, descriptor]);
    let method = file.constant(10, &[class, pair]) as u8;
    file.method(
        0,
        "run",
        &[ALOAD_0, ICONST_0, INVOKESPECIAL, 0, method, IRETURN],
    );
    let files = dexer::dex([file.finish("A", OBJECT)]).unwrap();
    assert!(
        listing::method(&files[0], "A", "run")
            .listing()
            .ends_with("throw")
    );
}

#[test]
fn wrong_code_is_refused_with_its_file_its_method_and_the_cause() {
    for (code, cause) in [
        (&[IRETURN][..], "takes more than is on the stack"),
        (&[LCONST_0, IRETURN], "a value of the wrong type"),
        (
            &[ILOAD, 7, IRETURN],
            "local 7 is read as what it does not hold",
        ),
        (&[ILOAD_0], "its code runs off the end"),
        (&[GOTO, 0, 1], "leads to no instruction"),
        (
            &[ILOAD_0, GOTO, 0xff, 0xff],
            "two paths meet with different stacks",
        ),
        (&[RET, 0], "a ret outside any subroutine"),
        (&[0xff], "invalid instruction"),
    ] {
        let error = error_of([class_with(code)]);
        let is_placed = error.starts_with("class file 1: ") && error.contains("run: ");
        assert!(is_placed && error.contains(cause), "{error}");
    }
}

#[test]
fn a_later_version_is_refused_by_name() {
    let mut bytes = class_with(&[ILOAD_0, IRETURN]);
    bytes[7] = 69;
    assert_eq!(
        error_of([bytes]),
        "class file 1: it is for Java 25 (class version 69); compile it with --release 21 or less"
    );
    assert_eq!(
        error_of([b"class A {}".into()]),
        "class file 1: it is no class file"
    );
}
