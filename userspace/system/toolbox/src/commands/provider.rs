//! `content`: calls a content provider. Android: `com.android.commands.content.Content`.
//!
//! Differs from Android: providers have no SQL, so this command itself applies `--where`, `--sort`
//! and `--projection` to the rows of a query.

use crate::failure::{About, Failure, Outcome};
use crate::language::rows::{self, Condition};
use crate::options::number;
use alloc::{format, string::String, vec::Vec};
use content::{Bundle, Uri, Value};
use interfaces::{IActivityManager, IContentProvider};
use parcel::{Binder, Strong};
use sys::fd::Fd;

pub const USAGE: &str = "OPERATION --uri URI [--user USER_ID] [OPTION...]
  query    [--projection COLUMN:...] [--where WHERE] [--sort 'COLUMN [ASC|DESC],...']
  insert   --bind BINDING...
  update   --bind BINDING...
  delete
  call     --method METHOD [--arg ARG] [--extra BINDING...]
  gettype
  read     copies its file to the output; `write` copies the input to it
  BINDING  COLUMN:TYPE:VALUE, where TYPE is b, s, i, l, f or d
  WHERE    comparisons such as name='x' or n>=2, with AND between them. For update and delete,
           only name='x', and only in content://settings";

#[derive(Default)]
struct Request<'a> {
    uri: Option<Uri>,
    user_id: i32,
    values: Bundle,
    conditions: Vec<Condition>,
    projection: Option<&'a str>,
    sort: Option<&'a str>,
    method: Option<&'a str>,
}

pub fn content(arguments: &[String]) -> Outcome {
    let words = Vec::from_iter(arguments.iter().map(String::as_str));
    let [operation, ref options @ ..] = words[..] else {
        return Err(Failure::usage("expected an operation"));
    };
    let request = parse(operation, options)?;
    let no_uri = "Content provider URI not specified. Did you specify --uri argument?";
    let uri = request.uri.as_ref().ok_or_else(|| Failure::usage(no_uri))?;
    let authority = uri.authority().filter(|_| uri.scheme() == Some("content"));
    let authority = authority.ok_or_else(|| format!("{uri} is no content:// URI"))?;
    // The provider's process counts as in use until this token dies, with this process.
    let token = Binder::token();
    let run = || {
        execute(
            operation,
            &request,
            uri,
            &*find(authority, request.user_id, &token)?,
        )
    };
    run().map_err(|failure| match failure {
        Failure::Message(why) => {
            format!("Error while accessing provider:{authority}\n{why}").into()
        }
        other => other,
    })
}

fn parse<'a>(operation: &str, mut words: &[&'a str]) -> Outcome<Request<'a>> {
    let own_options: &[&str] = match operation {
        "query" => &["--projection", "--where", "--sort"],
        "insert" => &["--bind"],
        "update" => &["--bind", "--where"],
        "delete" => &["--where"],
        "call" => &["--method", "--arg", "--extra"],
        "gettype" | "read" | "write" => &[],
        _ => {
            return Err(Failure::usage(format_args!(
                "Unsupported operation: {operation}"
            )));
        }
    };
    let mut request = Request::default();
    while let [option, ref rest @ ..] = *words {
        if !["--uri", "--user"].contains(&option) && !own_options.contains(&option) {
            return Err(Failure::usage(format_args!(
                "Unsupported argument: {option}"
            )));
        }
        let Some((&value, rest)) = rest.split_first() else {
            return Err(Failure::usage(format_args!(
                "No value for argument: {option}"
            )));
        };
        match option {
            "--uri" => request.uri = Some(value.into()),
            "--user" => request.user_id = number(value)?,
            "--where" => request.conditions = rows::parse_where(value).map_err(Failure::usage)?,
            "--projection" => request.projection = Some(value),
            "--sort" => request.sort = Some(value),
            "--method" => request.method = Some(value),
            "--arg" => request.values.put("arg", value),
            _ => bind(&mut request.values, value)?,
        }
        words = rest;
    }
    match operation {
        "insert" | "update" if request.values.is_empty() => Err(Failure::usage(
            "Bindings not specified. Did you specify --bind argument(s)?",
        )),
        "call" if request.method.is_none() => {
            Err(Failure::usage("Content provider method not specified."))
        }
        _ => Ok(request),
    }
}

fn bind(values: &mut Bundle, binding: &str) -> Outcome {
    let [column, kind, text] = Vec::from_iter(binding.splitn(3, ':'))[..] else {
        return Err(Failure::usage(format_args!(
            "Binding not well formed: {binding}"
        )));
    };
    let value = match kind {
        "s" => Value::from(text),
        "b" | "B" => Value::Bool(text.eq_ignore_ascii_case("true")),
        "i" | "I" => Value::Int(number(text)?),
        "l" | "L" => Value::Long(number(text)?),
        "f" | "F" => Value::Float(number(text)?),
        "d" | "D" => Value::Double(number(text)?),
        _ => return Err(Failure::usage(format_args!("Unsupported type: {kind}"))),
    };
    values.put(column, value);
    Ok(())
}

fn find(authority: &str, user_id: i32, token: &Binder) -> Outcome<Strong<dyn IContentProvider>> {
    let manager = super::service::find("activity")?.into_interface::<dyn IActivityManager>();
    let holder = manager.get_content_provider_external(authority, user_id, token)?;
    let holder = holder.ok_or_else(|| format!("Could not find provider: {authority}"))?;
    Ok(holder.provider.into_interface())
}

fn execute(operation: &str, request: &Request, uri: &Uri, it: &dyn IContentProvider) -> Outcome {
    let values = &request.values;
    match operation {
        "query" => print_rows(it.query(uri, &Bundle::new())?, request)?,
        "insert" => drop(it.insert(uri, values)?),
        "update" => drop(it.update(&narrowed(uri, &request.conditions)?, values)?),
        "delete" => drop(it.delete(&narrowed(uri, &request.conditions)?)?),
        "call" => outln!(
            "Result: {}",
            it.call(request.method.unwrap_or_default(), values)?
        ),
        "gettype" => outln!("Result: {}", it.get_type(uri)?.as_deref().unwrap_or("null")),
        "read" => {
            let file = it.open_file(uri, false)?;
            copy(
                |buffer| file.read(buffer).about(uri),
                |bytes| Fd::STDOUT.write_all(bytes).about("output"),
            )?;
        }
        _ => {
            let file = it.open_file(uri, true)?;
            copy(
                |buffer| Fd::STDIN.read(buffer).about("input"),
                |bytes| file.write_all(bytes).about(uri),
            )?;
        }
    }
    Ok(())
}

/// A change takes no condition, and to drop one would change every row. Only the settings are known
/// to name each row by its path.
fn narrowed(uri: &Uri, conditions: &[Condition]) -> Outcome<Uri> {
    let name = match conditions {
        [] => return Ok(uri.clone()),
        [only] if uri.authority() == Some("settings") => only.equates("name"),
        _ => None,
    };
    let why = "--where cannot select the rows to change here: name them in the URI";
    Ok(uri.with_appended_path(name.ok_or_else(|| Failure::usage(why))?))
}

fn print_rows(mut found: Vec<Bundle>, request: &Request) -> Outcome {
    let projection = request
        .projection
        .map(|all| Vec::from_iter(all.split(':').map(str::trim)));
    let sort = request
        .sort
        .map(rows::parse_sort)
        .transpose()
        .map_err(Failure::usage)?;
    let sort = sort.unwrap_or_default();
    let named = projection.iter().flatten().copied();
    let named = named.chain(request.conditions.iter().map(|it| it.column.as_str()));
    for column in named.chain(sort.iter().map(|key| key.0)) {
        if !found.is_empty() && !found.iter().any(|row| row.contains_key(column)) {
            return Err(format!("no such column: {column}").into());
        }
    }
    found.retain(|row| request.conditions.iter().all(|it| it.holds_for(row)));
    rows::sort(&mut found, &sort);
    if found.is_empty() {
        outln!("No result found.");
    }
    for (index, row) in found.iter().enumerate() {
        let all = || Vec::from_iter(row.iter().map(|(column, _)| column));
        let columns = projection.clone().unwrap_or_else(all).into_iter();
        let cells = columns.map(|column| format!("{column}={}", rows::show(row.get(column))));
        outln!("Row: {index} {}", Vec::from_iter(cells).join(", "));
    }
    Ok(())
}

fn copy(read: impl Fn(&mut [u8]) -> Outcome<usize>, write: impl Fn(&[u8]) -> Outcome) -> Outcome {
    let mut buffer = [0; 4096];
    loop {
        match read(&mut buffer)? {
            0 => return Ok(()),
            count => write(&buffer[..count])?,
        }
    }
}
