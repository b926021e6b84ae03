//! The DEX of `java/Shapes.java`.

use std::path::Path;
use std::sync::OnceLock;

use core_library::Jdk;
use dex::annotations::Target;
use dex::value::Value;
use dex::{DexFile, access};
use dexer::{Dexed, Inputs};

use crate::listing::{self, Method};

/// Without a JDK, the test says that it is skipped and should return.
fn shapes() -> Option<&'static Dexed> {
    static SHAPES: OnceLock<Dexed> = OnceLock::new();
    let mut javac = Jdk::for_tests()?.tool("javac");
    Some(SHAPES.get_or_init(|| {
        let classes = Path::new(env!("CARGO_TARGET_TMPDIR")).join("shapes");
        _ = std::fs::remove_dir_all(&classes);
        javac.args(["-J-XX:TieredStopAtLevel=1", "-g", "-parameters", "-d"]);
        javac.arg(&classes).arg("tests/java/Shapes.java");
        assert!(javac.status().unwrap().success());
        let mut inputs = Inputs::default();
        inputs.add_path(&classes).unwrap();
        inputs.dex().unwrap()
    }))
}

fn method(name: &str) -> Option<Method<'static>> {
    Some(listing::method(&shapes()?.files[0], "Shapes", name))
}

#[track_caller]
fn expect(name: &str, instructions: &str) {
    method(name).inspect(|method| assert_eq!(method.listing(), instructions));
}

#[test]
fn a_loop_has_no_move_and_one_jump_for_each_round() {
    expect(
        "sum",
        "const-4, const-4, if-ge, aget, add-int, add-int-lit8 1, if-lt, return",
    );
    method("sum").inspect(|sum| assert_eq!(sum.code().header.registers, 5));
}

#[test]
fn small_constants_are_part_of_their_instructions() {
    expect(
        "literals",
        "rsub-int-lit8 7, mul-int-lit16 1000, ushr-int-lit8 3, add-int, add-int-lit8 -128, return",
    );
}

#[test]
fn zero_needs_no_register_and_no_goto_leads_to_a_return() {
    expect(
        "pick",
        "if-lez, add-int-lit8 1, return, add-int-lit8 1, return",
    );
}

#[test]
fn booleans_are_no_bytes_and_a_tight_loop_sets_no_constant() {
    expect(
        "fill",
        "aget-object, const-4, const-4, if-ge, aput-boolean, add-int-lit8 1, if-lt, return-void",
    );
}

#[test]
fn an_index_that_is_incremented_needs_no_copy() {
    expect(
        "append",
        "if-eqz, aput-byte, add-int-lit8 1, shr-int-lit8 1, int-to-byte, if-nez, return",
    );
}

#[test]
fn an_array_of_constants_is_filled_at_once() {
    expect(
        "table",
        "const-4, new-array, fill-array-data, return-object",
    );
    let Some(table) = method("table") else { return };
    assert!(
        table
            .code()
            .units
            .ends_with(&[0x300, 2, 3, 0, 97, 98, 0xffff])
    );
}

#[test]
fn arguments_that_lie_in_a_row_are_passed_where_they_lie() {
    expect(
        "forwards",
        "invoke-static-range forwards, move-result-wide, return-wide",
    );
}

#[test]
fn what_waits_on_the_stack_during_a_choice_is_not_moved() {
    expect(
        "builds",
        "new-instance, if-eqz, const-string, invoke-direct <init>, return-object, \
         const-string, invoke-direct <init>, return-object",
    );
}

#[test]
fn a_null_that_only_lets_go_of_an_object_is_still_stored() {
    expect(
        "forgets",
        "new-instance, invoke-direct <init>, invoke-virtual notify, const-4, invoke-static gc, \
         return-void",
    );
    method("forgets").inspect(|method| assert_eq!(method.code().header.registers, 1));
}

#[test]
fn a_synchronized_method_unlocks_on_both_ways_out() {
    let Some(locked) = method("locked") else {
        return;
    };
    assert_eq!(
        locked.listing(),
        "monitor-enter, iget, monitor-exit, return, move-exception, monitor-exit, throw"
    );
    assert_eq!(locked.member.access, access::DECLARED_SYNCHRONIZED);
}

#[test]
fn a_private_method_is_called_directly_and_by_nestmates_through_a_bridge() {
    let Some(shapes) = shapes() else { return };
    expect(
        "callsOwn",
        "invoke-direct hidden, move-result, invoke-super hashCode, move-result, add-int, return",
    );
    assert_eq!(method("hidden").unwrap().member.access, access::PRIVATE);
    assert_eq!(
        listing::method(&shapes.files[0], "Shapes$Inner", "peek").listing(),
        "iget-object, iget, iget-object, invoke-static -$$Nest$mhidden, \
         move-result, add-int, return"
    );
}

#[test]
fn a_lambda_is_a_class_that_calls_its_body_with_no_bridge() {
    let Some(shapes) = shapes() else { return };
    expect(
        "lambda",
        "new-instance, invoke-direct <init>, return-object",
    );
    assert_eq!(
        listing::method(&shapes.files[0], "Shapes$$Lambda$0", "getAsInt").listing(),
        "iget-object, invoke-static lambda$lambda$0, move-result, return"
    );
}

#[test]
fn a_var_handle_is_called_by_a_name_that_tells_its_result() {
    expect(
        "varHandle",
        "const-string, invoke-virtual getAndSet$L, move-result-object, check-cast, return-object",
    );
}

#[test]
fn what_cannot_be_translated_is_a_warning_now_and_an_error_when_it_runs() {
    let Some(shapes) = shapes() else { return };
    expect(
        "methodHandle",
        "new-instance, const-string, invoke-direct <init>, throw",
    );
    let [warning] = &shapes.warnings[..] else {
        panic!("{:?}", shapes.warnings);
    };
    let expected = "Shapes.class: methodHandle: MethodHandle.invokeExact cannot be translated";
    assert!(warning.contains(expected), "{warning}");
}

#[test]
fn each_instruction_knows_its_line() {
    let Some(sum) = method("sum") else { return };
    let source = include_str!("../java/Shapes.java");
    let line_at = |pc| {
        let line = sum.dex.line_at(&sum.code(), pc).unwrap().unwrap();
        source.lines().nth(line as usize - 1).unwrap().trim()
    };
    assert_eq!(line_at(0), "int total = 0;");
    assert_eq!(line_at(4), "total += numbers[i];");
    assert_eq!(line_at(sum.code().header.length - 1), "return total;");
    assert_eq!(sum.dex.string(sum.class.source_file), "Shapes.java");
}

fn show(dex: &DexFile, value: &Value) -> String {
    let list = |parts: Vec<String>| parts.join(" ");
    match value {
        Value::Primitive(b'D', bits) => f64::from_bits(*bits).to_string(),
        Value::Primitive(_, bits) => (*bits as i64).to_string(),
        Value::String(index) => dex.string(*index).to_string(),
        Value::Type(index) => dex.descriptor(*index).to_string(),
        Value::Field(index) => dex.string(dex.fields[*index as usize].name).to_string(),
        Value::Array(all) => format!("[{}]", list(all.iter().map(|it| show(dex, it)).collect())),
        Value::Annotation(annotation) => {
            let name = dex.descriptor(annotation.class).to_string();
            let name = name
                .trim_end_matches(';')
                .rsplit(['/', '$'])
                .next()
                .unwrap();
            let elements = annotation.elements.iter().map(|(_, it)| show(dex, it));
            format!("{name}({})", list(elements.collect()))
        }
        other => format!("{other:?}"),
    }
}

#[test]
fn constants_and_annotations_are_kept() {
    let Some(Method { dex, class, member }) = method("methodHandle") else {
        return;
    };
    let shown = |annotations: Vec<_>| {
        let values = annotations.into_iter().map(|(_, it)| Value::Annotation(it));
        show(&dex, &Value::Array(values.collect()))
    };
    let values = Value::Array(dex.static_values(class).unwrap());
    assert_eq!(show(&dex, &values), "[0.5 -129]");
    assert_eq!(
        shown(dex.annotations(class, Target::Class).unwrap()),
        "[Note(CLASS [-1 300]) MemberClasses([LShapes$Inner; LShapes$Note;]) \
         FieldOrder([HALF unset WIDTH secret])]"
    );
    assert_eq!(
        shown(
            dex.annotations(class, Target::Method(member.index))
                .unwrap()
        ),
        "[MethodParameters([0 0] [handle list]) Signature([<T: Ljava/lang/Object; >( \
         Ljava/lang/invoke/MethodHandle; Ljava/util/List< TT;>;)V]) \
         Throws([Ljava/lang/Throwable;])]"
    );
    let parameters = dex.parameter_annotations(class, member.index).unwrap();
    assert_eq!(
        Vec::from_iter(parameters.into_iter().map(shown)),
        ["[Note([2])]", "[]"]
    );
    let note = listing::class(&dex, "Shapes$Note");
    assert_eq!(
        shown(dex.annotations(note, Target::Class).unwrap()),
        "[AnnotationDefault(Note(SOURCE)) EnclosingClass(LShapes;) InnerClass(9736 Note) \
         Retention(RUNTIME)]"
    );
}
