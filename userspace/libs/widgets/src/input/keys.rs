//! Typing. Android: `TextView.onKeyDown` and its key listener; there is no input method.

use app_abi::view::{EventKind, Kind};
use window::keycode;

use crate::Widgets;
use crate::paint::cursor_at;
use crate::tree::View;

/// A key that views can use.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Key {
    /// A key that types this.
    Character(char),
    /// Deletes before the cursor.
    Backspace,
    /// Deletes after the cursor.
    Delete,
    /// Moves the cursor back.
    Left,
    /// Moves the cursor on.
    Right,
    /// Moves the cursor to the start.
    Home,
    /// Moves the cursor to the end.
    End,
    /// Submits the text.
    Enter,
    /// Moves the focus to the next text field.
    Tab,
}

impl Key {
    /// What the key of this code means to a view, if it types nothing.
    pub(crate) fn for_editing(code: i32) -> Option<Self> {
        Some(match code {
            keycode::DEL => Self::Backspace,
            keycode::FORWARD_DEL => Self::Delete,
            keycode::DPAD_LEFT => Self::Left,
            keycode::DPAD_RIGHT => Self::Right,
            keycode::MOVE_HOME => Self::Home,
            keycode::MOVE_END => Self::End,
            keycode::ENTER => Self::Enter,
            keycode::TAB => Self::Tab,
            _ => return None,
        })
    }
}

impl Widgets {
    /// Takes one key press, and says whether a view used it. If no text field has the focus,
    /// typing gives it to the first one in sight.
    pub fn key(&mut self, key: Key) -> bool {
        let views = &self.tree.views;
        let is_field =
            |view: &View| view.node.kind == Kind::TextField && !view.in_sight().is_empty();
        let focused = self.focused.and_then(|id| self.tree.find(id));
        let start = focused.map_or(0, |index| index + usize::from(key == Key::Tab));
        let field = (start..views.len())
            .chain(0..start)
            .find(|&index| is_field(&views[index]));
        let Some(index) = field else { return false };
        self.focused = Some(views[index].node.id);

        let mut text = views[index].node.text.clone();
        let length = text.chars().count();
        let after = &mut self.tree.state(index).after_cursor;
        *after = length.min(*after);
        let cursor = cursor_at(&text, *after);
        match key {
            Key::Character(character) => text.insert(cursor, character),
            Key::Backspace if cursor > 0 => _ = text.remove(cursor_at(&text, *after + 1)),
            Key::Delete if *after > 0 => {
                text.remove(cursor);
                *after -= 1;
            }
            Key::Left => *after = length.min(*after + 1),
            Key::Right => *after = after.saturating_sub(1),
            Key::Home => *after = length,
            Key::End => *after = 0,
            _ => {}
        }
        // The next key may come before the app's answer, and must build on this one.
        let before = core::mem::replace(&mut self.tree.views[index].node.text, text.clone());
        let event = match key {
            Key::Enter => self.emit(index, EventKind::Submit),
            _ if text != before => self.emit(index, EventKind::Change),
            _ => None,
        };
        if let Some(event) = event {
            event.text = text;
        }
        true
    }
}
