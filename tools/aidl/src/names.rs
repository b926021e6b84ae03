//! Spells AIDL's names and comments as Rust does.

use crate::ast::Name;

const KEYWORDS: &str = "abstract as async await become box break const continue do dyn else \
    enum extern false final fn for gen if impl in let loop macro match mod move mut override \
    priv pub ref return static struct trait true try type typeof unsafe unsized use virtual \
    where while yield";

/// `getHTTPProxy2` gives `get_http_proxy2`.
pub fn snake_case(name: &str) -> String {
    let letters: Vec<char> = name.chars().collect();
    let mut snake = String::new();
    for (index, letter) in letters.iter().enumerate() {
        let before = index.checked_sub(1).map_or('_', |index| letters[index]);
        let lower_follows = letters.get(index + 1).is_some_and(char::is_ascii_lowercase);
        if letter.is_ascii_uppercase() && before != '_' && (!before.is_uppercase() || lower_follows)
        {
            snake.push('_');
        }
        snake.push(letter.to_ascii_lowercase());
    }
    snake
}

/// The name of a method, field or parameter, which must not be a keyword.
pub fn identifier(name: &Name) -> String {
    let snake = snake_case(&name.text);
    match snake.as_str() {
        "self" | "super" | "crate" => snake + "_",
        _ if KEYWORDS.split(' ').any(|keyword| keyword == snake) => format!("r#{snake}"),
        _ => snake,
    }
}

/// `TOP_LEFT` and `topLeft` give `TopLeft`.
pub fn variant(name: &Name) -> String {
    let capitalize = |word: &str| word[..1].to_uppercase() + &word[1..];
    let snake = snake_case(&name.text);
    let words = snake.split('_').filter(|word| !word.is_empty());
    words.map(capitalize).collect()
}

/// The doc attribute for a name. One with no comment gets its AIDL spelling.
pub fn doc(name: &Name) -> String {
    match name.doc.as_str() {
        "" => format!("#[doc = \"`{}` in AIDL.\"]", name.text),
        doc => format!("#[doc = {doc:?}]"),
    }
}
