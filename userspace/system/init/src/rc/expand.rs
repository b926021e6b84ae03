//! `${name}`, `${name:-default}` and `$$`. Android: `expand_props`.

use alloc::{format, string::String};

/// Replaces the references to properties in `text`. One with no value and no default is an error.
pub fn expand(text: &str, property: impl Fn(&str) -> Option<String>) -> Result<String, String> {
    let (mut expanded, mut rest) = (String::new(), text);
    while let Some((before, after)) = rest.split_once('$') {
        expanded += before;
        let Some(reference) = after.strip_prefix('{') else {
            // Android 9 reads a bare `$name` as `${name}`, and calls it deprecated.
            rest = after.strip_prefix('$').ok_or_else(|| {
                format!("in '{text}', write ${{name}} for a property, or $$ for a dollar sign")
            })?;
            expanded.push('$');
            continue;
        };
        let unclosed = || format!("unexpected end of string in '{text}', looking for }}");
        let (reference, after) = reference.split_once('}').ok_or_else(unclosed)?;
        let (name, default) = reference.split_once(":-").unwrap_or((reference, ""));
        match property(name).as_deref().unwrap_or(default) {
            "" => {
                return Err(format!(
                    "property '{name}' doesn't exist while expanding '{text}'"
                ));
            }
            value => expanded += value,
        }
        rest = after;
    }
    Ok(expanded + rest)
}

#[test]
fn references_are_replaced_once() {
    let expand = |text| expand(text, |name| (name == "a").then(|| "${a}".into()));
    assert_eq!(expand("<${a}>$$${b:-c}").unwrap(), "<${a}>$c");
    for bad in ["${b}", "${b:-}", "${a", "${}", "$a", "$"] {
        assert!(expand(bad).is_err(), "{bad}");
    }
}
