//! Generates the three parts of an interface: the trait that a service
//! implements, the proxy that packs a call, and the stub that unpacks it.
//! Android: `IFoo`, `BpFoo` and `BnFoo`.

use crate::Result;
use crate::ast::{Field, Method, Name};
use crate::direction::{self, Output};
use crate::names::{doc, identifier};
use crate::types::{Passing, Types};

/// The default of a method: what an object that was built before it existed answers.
const REFUSAL: &str = " { Err(__parcel::Error::UnknownTransaction) }";

pub fn generate(types: &Types, name: &Name, methods: &[Method]) -> Result<String> {
    let descriptor = match types.document.package.as_str() {
        "" => name.text.clone(),
        package => format!("{package}.{}", name.text),
    };
    let [mut declarations, mut calls, mut arms, mut table] = [const { String::new() }; 4];
    for method in methods {
        let signature = signature(types, method)?;
        let body = if method.has_default { REFUSAL } else { ";" };
        declarations += &format!("        {}\n        {signature}{body}\n", doc(&method.name));
        calls += &format!(
            "        {signature} {{\n{}        }}\n",
            proxy_body(types, method)
        );
        arms += &stub_arm(types, &name.text, method)?;
        table += &format!("({}, {:?}), ", method.code, method.name.text);
    }
    let (doc, name) = (doc(name), &name.text);
    Ok(format!(
        "    /// The name by which calls and services know this interface.
    pub const DESCRIPTOR: &str = {descriptor:?};

    {doc}
    pub trait {name}: __parcel::Interface {{
{declarations}    }}

    struct Proxy(__parcel::Binder);

    impl __parcel::Interface for Proxy {{}}

    impl {name} for Proxy {{
{calls}    }}

    impl __parcel::Aidl for dyn {name} {{
        const DESCRIPTOR: &'static str = DESCRIPTOR;
        const METHODS: &'static [(u32, &'static str)] = &[{table}];

        fn proxy(binder: __parcel::Binder) -> __parcel::generated::Arc<Self> {{
            __parcel::generated::Arc::new(Proxy(binder))
        }}

        fn on_transact(
            &self,
            _code: u32,
            _data: &mut __parcel::Reader,
            _reply: &mut __parcel::Parcel,
        ) -> __parcel::Result<()> {{
            match _code {{
{arms}                _ => Err(__parcel::Error::UnknownTransaction),
            }}
        }}
    }}
"
    ))
}

fn signature(types: &Types, method: &Method) -> Result<String> {
    let mut signature = format!("fn {}(&self", identifier(&method.name));
    for parameter in &method.parameters {
        direction::check(types, parameter)?;
        let ty = if parameter.is_returned() {
            format!("&mut {}", Output::of(types, parameter)?.ty)
        } else {
            types.borrowed(&parameter.ty)?
        };
        signature += &format!(", {}: {ty}", identifier(&parameter.name));
    }
    let result = match &method.result {
        Some(ty) => types.owned(ty)?,
        None => "()".into(),
    };
    Ok(format!("{signature}) -> __parcel::Result<{result}>"))
}

fn indent(lines: &[String], width: usize) -> String {
    let margin = " ".repeat(width);
    String::from_iter(lines.iter().flat_map(|line| [&margin, line.as_str(), "\n"]))
}

fn proxy_body(types: &Types, method: &Method) -> String {
    let mut lines = vec!["let mut _data = __parcel::Parcel::for_interface(DESCRIPTOR);".into()];
    lines.extend(method.parameters.iter().filter_map(|it| send(types, it)));
    let transact = format!("self.0.transact({}, _data", method.code);
    let outputs = outputs(method);
    match method.result {
        _ if method.oneway => lines.push(format!("{transact}, __parcel::FLAG_ONEWAY).map(drop)")),
        Some(_) if outputs.is_empty() => lines.push(format!("{transact}, 0)?.result()")),
        None if outputs.is_empty() => lines.push(format!("{transact}, 0)?.void_result()")),
        _ => {
            let result = method.result.as_ref().map_or("()", |_| "_reply.read()?");
            lines.extend([
                format!("let _reply = {transact}, 0)?;"),
                "let mut _reply = _reply.reader();".into(),
                "__parcel::Error::read_exception(&mut _reply)?;".into(),
                format!("let _result = {result};"),
            ]);
            lines.extend(outputs.iter().map(|it| format!("*{it} = _reply.read()?;")));
            lines.push("Ok(_result)".into());
        }
    }
    indent(&lines, 12)
}

/// The line that puts a parameter into the call, if the call carries anything of it.
fn send(types: &Types, parameter: &Field) -> Option<String> {
    let (name, ty) = (identifier(&parameter.name), &parameter.ty);
    if !parameter.is_sent() {
        let length = if ty.nullable {
            format!("{name}.as_ref().map_or(-1, |array| array.len() as i32)")
        } else {
            format!("({name}.len() as i32)")
        };
        return ty.is_array.then(|| format!("_data.write(&{length});"));
    }
    Some(match types.passing(ty) {
        _ if parameter.is_returned() => format!("_data.write(&*{name});"),
        Passing::ByValue => format!("_data.write(&{name});"),
        Passing::ByReference => format!("_data.write({name});"),
        Passing::Nullable { .. } => format!("_data.write_nullable({name});"),
    })
}

/// The names of the parameters that follow the result in the reply.
fn outputs(method: &Method) -> Vec<String> {
    let returned = method.parameters.iter().filter(|it| it.is_returned());
    returned.map(|it| identifier(&it.name)).collect()
}

fn stub_arm(types: &Types, interface: &str, method: &Method) -> Result<String> {
    let mut lines = vec![format!("{} => {{", method.code)];
    let mut call = format!("{interface}::{}(self", identifier(&method.name));
    for parameter in &method.parameters {
        let name = identifier(&parameter.name);
        if parameter.is_returned() {
            let Output { ty, first_value } = Output::of(types, parameter)?;
            lines.push(format!("    let mut {name}: {ty} = {first_value};"));
            call += &format!(", &mut {name}");
            continue;
        }
        let ty = types.owned(&parameter.ty)?;
        lines.push(format!("    let {name}: {ty} = _data.read()?;"));
        call += &match types.passing(&parameter.ty) {
            Passing::ByValue => format!(", {name}"),
            Passing::ByReference => format!(", &{name}"),
            Passing::Nullable { deref: true } => format!(", {name}.as_deref()"),
            Passing::Nullable { deref: false } => format!(", {name}.as_ref()"),
        };
    }
    lines.push(format!("    _reply.write(&{call})?);"));
    let outputs = outputs(method).into_iter();
    lines.extend(outputs.map(|name| format!("    _reply.write(&{name});")));
    lines.extend(["    Ok(())".into(), "}".into()]);
    Ok(indent(&lines, 16))
}
