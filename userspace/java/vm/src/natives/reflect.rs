//! Calls through reflection, and their reverse, the calls of a proxy. Android: `reflection.cc`,
//! `InvokeProxyInvocationHandler`.

use super::class::descriptor_for;
use super::members::{method_at, types_of};
use super::{Function, JavaType, Native, Natives};
use crate::exceptions::*;
use crate::{Class, Method, Ref, Thread, Value, natives};
use alloc::{string::String, vec::Vec};
use dex::access;

pub const NATIVES: &[Natives] = natives! {
    "Ljava/lang/reflect/Method;" { "invoke" => invoke }
    "Ljava/lang/reflect/Constructor;" { "newInstance0" => new_instance }
    "Ljava/lang/reflect/Proxy;" { "generateProxy" => generate_proxy }
    "Ldalvik/system/VMMembers;" { "construct" => construct }
};

/// The body of every method of every proxy.
pub static PROXY_METHOD: Native = Native {
    name: "",
    function: Function::Native {
        shorty: b"",
        call: call_handler,
    },
};

/// What a `java.lang.reflect.Method` or a `Constructor` stands for.
fn reflected(thread: &mut Thread, executable: Ref) -> Outcome<&'static Method> {
    let class = thread.field(executable, "declaringClass");
    let class = JavaType::from_java(thread, class)?;
    let slot = thread.field(executable, "slot").int();
    method_at(thread, class, slot)
}

fn class_name(thread: &Thread, object: Option<Ref>) -> String {
    object.map_or("null".into(), |object| {
        thread.vm.class_of(object).pretty_name()
    })
}

fn invoke(
    thread: &mut Thread,
    this: Ref,
    receiver: Option<Ref>,
    arguments: Option<Ref>,
) -> Outcome<Option<Ref>> {
    let mut method = reflected(thread, this)?;
    let class = method.class();
    let receiver = receiver.filter(|_| !method.is_static());
    if !method.is_static() {
        let actual = receiver.ok_or_else(|| thread.throw(NULL_POINTER, "null receiver"))?;
        let actual = thread.vm.class_of(actual);
        if !class.is_assignable_from(actual) {
            let message = format_args!("Expected receiver of type {class}, but got {actual}");
            return Err(thread.throw(ILLEGAL_ARGUMENT, message));
        }
    }
    if method.access & class.access & access::PUBLIC == 0
        && !thread.field(this, "override").boolean()
    {
        let caller = thread.class_at_depth(1).into_java(thread)?;
        let signature = "(Ljava/lang/Class;Ljava/lang/Object;)V";
        thread.call_virtual(this, "checkAccess", signature, &[caller, receiver.into()])?;
    }
    let values = unbox_arguments(thread, method, receiver, arguments)?;
    match receiver {
        None => thread.initialize(class)?,
        Some(receiver) => {
            let selected = thread.select(thread.vm.class_of(receiver), method);
            method = selected.map_err(|thrown| thread.throw_wrapped(INVOCATION_TARGET, thrown))?;
        }
    }
    let result = call_wrapped(thread, method, &values)?;
    thread.boxed(method.signature().shorty()[0], result)
}

fn new_instance(thread: &mut Thread, this: Ref, arguments: Option<Ref>) -> Outcome<Ref> {
    let constructor = reflected(thread, this)?;
    let object = thread.new_blank(constructor.class())?;
    let values = unbox_arguments(thread, constructor, Some(object), arguments)?;
    call_wrapped(thread, constructor, &values)?;
    Ok(object)
}

fn construct(thread: &mut Thread, blank: Ref, class: &'static Class, slot: i32) -> Outcome<()> {
    let constructor = method_at(thread, class, slot)?;
    if !class.is_assignable_from(thread.vm.class_of(blank)) {
        return Err(thread.throw(ILLEGAL_ARGUMENT, format_args!("not an instance of {class}")));
    }
    thread.call(constructor, &[blank.into()]).map(drop)
}

fn call_wrapped(thread: &mut Thread, method: &'static Method, values: &[Value]) -> Outcome<Value> {
    thread
        .call(method, values)
        .map_err(|thrown| thread.throw_wrapped(INVOCATION_TARGET, thrown))
}

fn unbox_arguments(
    thread: &mut Thread,
    method: &Method,
    this: Option<Ref>,
    array: Option<Ref>,
) -> Outcome<Vec<Value>> {
    let arguments = array
        .map(|array| thread.elements(array))
        .unwrap_or_default();
    let (expected, got) = (method.signature().parameters().len(), arguments.len());
    if expected != got {
        let message = format_args!("Wrong number of arguments; expected {expected}, got {got}");
        return Err(thread.throw(ILLEGAL_ARGUMENT, message));
    }
    let mut values = Vec::from_iter(this.map(Value::from));
    for ((number, argument), &class) in (1..).zip(arguments).zip(&types_of(thread, method)?[1..]) {
        values.push(thread.vm.converted(argument, class).ok_or_else(|| {
            let (owner, name, got) = (method.class(), method.name(), class_name(thread, argument));
            let message =
                format_args!("method {owner}.{name} argument {number} has type {class}, got {got}");
            thread.throw(ILLEGAL_ARGUMENT, message)
        })?);
    }
    Ok(values)
}

fn generate_proxy(
    thread: &mut Thread,
    name: Ref,
    interfaces: Ref,
    loader: Option<Ref>,
    methods: Ref,
) -> Outcome<&'static Class> {
    let descriptor = descriptor_for(thread, name)
        .ok_or_else(|| thread.throw(ILLEGAL_ARGUMENT, "a proxy has no name"))?;
    let interfaces = thread
        .elements(interfaces)
        .into_iter()
        .map(|mirror| JavaType::from_java(thread, mirror.into()));
    let interfaces = interfaces.collect::<Outcome<_>>()?;
    let prototypes = thread
        .elements(methods)
        .into_iter()
        .flatten()
        .map(|method| reflected(thread, method));
    let prototypes = prototypes.collect::<Outcome<Vec<_>>>()?;
    thread.define_proxy(
        descriptor,
        thread.vm.loader_for(loader),
        interfaces,
        &prototypes,
    )
}

/// Boxes the arguments for the `InvocationHandler`, and unboxes its answer.
fn call_handler(thread: &mut Thread, mut words: &[u32]) -> Outcome<Value> {
    let method = thread
        .places()
        .next()
        .expect("a native method has a frame")
        .method;
    let proxy = Value::take(&mut words, b'L');
    let letters = method.signature().shorty().get(1..).unwrap_or_default();
    let boxes = (!letters.is_empty()).then(|| {
        thread.new_objects("Ljava/lang/Object;", letters.iter(), |thread, &letter| {
            thread.boxed(letter, Value::take(&mut words, letter))
        })
    });
    let arguments = [
        proxy,
        (method.code as i32).into(),
        boxes.transpose()?.into(),
    ];
    let signature = "(Ljava/lang/reflect/Proxy;I[Ljava/lang/Object;)Ljava/lang/Object;";
    let answer = thread
        .call_static("Ljava/lang/reflect/Proxy;", "invoke", signature, &arguments)?
        .object();

    let class = thread.resolve_type(method.dex, method.signature().return_type())?;
    if class.letter() == b'V' {
        return Ok(Value::NULL);
    }
    thread
        .vm
        .converted(answer, class)
        .ok_or_else(|| match answer {
            None => thread.throw(
                NULL_POINTER,
                format_args!("Expected to unbox a '{class}' primitive type but was returned null"),
            ),
            Some(_) => {
                let got = class_name(thread, answer);
                thread.throw(
                    CLASS_CAST,
                    format_args!("Couldn't convert result of type {got} to {class}"),
                )
            }
        })
}
