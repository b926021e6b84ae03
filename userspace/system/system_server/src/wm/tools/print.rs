//! Views as text: an outline for `ui`, and Android's XML for `uiautomator dump`.

use alloc::{format, string::String, vec};
use interfaces::ViewNode;

use super::query::Report;

/// An app's text, which must not be able to drive the terminal.
fn quoted(text: &str) -> String {
    let escaped = text.chars().map(|character| match character {
        '"' | '\\' => format!("\\{character}"),
        _ if character.is_control() => character.escape_default().collect(),
        _ => character.into(),
    });
    format!("\"{}\"", escaped.collect::<String>())
}

fn class_name(view: &ViewNode) -> String {
    view.class_name
        .chars()
        .filter(char::is_ascii_alphanumeric)
        .take(40)
        .collect()
}

/// The windows from back to front, each with one line a view.
pub fn outline(reports: &[Report]) -> String {
    let mut out = String::new();
    for Report {
        title,
        frame,
        views,
        ..
    } in reports.iter().rev()
    {
        let note = if views.is_some() {
            ""
        } else {
            " (not responding)"
        };
        out += &format!("Window {title} {frame}{note}\n");
        // A bare layout or picture says nothing, and takes no step of indent.
        let mut printed_depths = vec![];
        for view in views.iter().flatten() {
            printed_depths.retain(|&depth| depth < view.depth);
            let is_bare = view.class_name.ends_with("Layout") || view.class_name == "ImageView";
            if !is_bare || view.clickable || !view.description.is_empty() {
                printed_depths.push(view.depth);
                out += &format!("{}{}\n", "  ".repeat(printed_depths.len()), line(view));
            }
        }
    }
    out
}

fn line(view: &ViewNode) -> String {
    let mut line = class_name(view);
    for (label, text) in [(" ", &view.text), (" desc=", &view.description)] {
        if !text.is_empty() {
            line += &format!("{label}{}", quoted(text));
        }
    }
    let flags = [
        (view.clickable, " clickable"),
        (view.scrollable, " scrollable"),
        (view.checked, " checked"),
        (view.focused, " focused"),
    ];
    let flags: String = flags
        .iter()
        .filter(|flag| flag.0)
        .map(|flag| flag.1)
        .collect();
    format!("{line} {}{flags}", view.bounds)
}

fn attribute(text: &str) -> String {
    let escaped = text.chars().map(|character| match character {
        '<' => "&lt;".into(),
        '>' => "&gt;".into(),
        '&' => "&amp;".into(),
        '"' => "&quot;".into(),
        '\n' | '\t' | '\r' => format!("&#{};", character as u32),
        // XML cannot hold these at all.
        '\0'..' ' | '\x7f'..='\u{9f}' | '\u{fffe}' | '\u{ffff}' => ".".into(),
        _ => String::from(character),
    });
    escaped.collect()
}

/// Android's `AccessibilityNodeInfoDumper`, but with every window, not only the active one.
pub fn xml(reports: &[Report], rotation: i32) -> String {
    let mut out = String::from("<?xml version='1.0' encoding='UTF-8' standalone='yes' ?>");
    out += &format!("<hierarchy rotation=\"{rotation}\">");
    // For the root and each open node: its depth, and how many children it has had.
    let mut open = vec![(-1, 0)];
    for report in reports.iter().rev() {
        for view in report.views.iter().flatten() {
            while open.pop_if(|node| node.0 >= view.depth).is_some() {
                out += "</node>";
            }
            let siblings = open
                .last_mut()
                .map(|parent| &mut parent.1)
                .expect("the root is open");
            out += &node(view, *siblings, &report.package);
            *siblings += 1;
            open.push((view.depth, 0));
        }
    }
    out + &"</node>".repeat(open.len() - 1) + "</hierarchy>\n"
}

fn node(view: &ViewNode, index: usize, package: &str) -> String {
    let ViewNode {
        checked,
        clickable,
        focused,
        scrollable,
        bounds,
        ..
    } = view;
    let (text, description) = (attribute(&view.text), attribute(&view.description));
    let (class, package) = (class_name(view), attribute(package));
    let (checkable, focusable) = (class == "Switch", class == "EditText");
    format!(
        "<node index=\"{index}\" text=\"{text}\" resource-id=\"\" class=\"android.widget.{class}\" \
         package=\"{package}\" content-desc=\"{description}\" checkable=\"{checkable}\" \
         checked=\"{checked}\" clickable=\"{clickable}\" enabled=\"true\" \
         focusable=\"{focusable}\" focused=\"{focused}\" scrollable=\"{scrollable}\" \
         bounds=\"{bounds}\">"
    )
}

#[cfg(test)]
mod tests {
    use super::*;
    use content::Rect;

    fn report() -> Report {
        let view = |depth, class_name: &str, text: &str| ViewNode {
            depth,
            class_name: class_name.into(),
            text: text.into(),
            description: String::new(),
            bounds: Rect::at(0, 0, 2, 1),
            clickable: false,
            scrollable: false,
            checked: false,
            focused: false,
        };
        let views = vec![
            view(0, "LinearLayout", ""),
            view(1, "TextView", "<\"时\"\x1b[2J&"),
        ];
        let (title, package, frame) = ("a/.B".into(), "a".into(), Rect::at(0, 0, 2, 1));
        Report {
            title,
            package,
            frame,
            views: Some(views),
            unresponsive: false,
            reachable: true,
            in_flux: false,
        }
    }

    #[test]
    fn an_apps_text_stays_text() {
        let expected = "Window a/.B [0,0][2,1]\n  TextView \"<\\\"时\\\"\\u{1b}[2J&\" [0,0][2,1]\n";
        assert_eq!(outline(&[report()]), expected);
        let xml = xml(&[report(), report()], 0);
        assert!(
            xml.contains("text=\"&lt;&quot;时&quot;.[2J&amp;\""),
            "{xml}"
        );
        assert_eq!(
            (
                xml.matches("<node ").count(),
                xml.matches("</node>").count()
            ),
            (4, 4)
        );
    }
}
