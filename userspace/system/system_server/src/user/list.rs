//! The users, and the text that they are kept as.
//!
//! ```text
//! user  ID  NAME
//! next  ID
//! ```

use alloc::{format, string::String, vec::Vec};
use content::user_handle::USER_SYSTEM;
use interfaces::UserInfo;
use parcel::{Error, Result};
use state_file::records::{self, Writer};

pub const MAX_USERS: usize = 8;
const MAX_NAME_LENGTH: usize = 100;
/// As on Android, the ids below are kept for the system.
const MIN_USER_ID: i32 = 10;
/// The last whose uids all fit an `int`.
const MAX_USER_ID: i32 = 21_473;
const VERSION: u32 = 1;

#[derive(Clone, Debug, PartialEq)]
pub struct UserList {
    /// User 0 comes first.
    users: Vec<UserInfo>,
    /// An id is not given out again soon, lest something that outlived its user find a new one.
    next_id: i32,
}

impl Default for UserList {
    fn default() -> Self {
        let (id, name) = (USER_SYSTEM, "Owner".into());
        Self {
            users: Vec::from([UserInfo { id, name }]),
            next_id: MIN_USER_ID,
        }
    }
}

impl UserList {
    pub fn users(&self) -> &[UserInfo] {
        &self.users
    }

    pub fn add(&mut self, name: &str) -> Result<UserInfo> {
        let name = name.trim();
        let length = name.chars().count();
        if !(1..=MAX_NAME_LENGTH).contains(&length) || name.contains(char::is_control) {
            let why = format!("A user's name is one line of 1 to {MAX_NAME_LENGTH} characters");
            return Err(Error::IllegalArgument(why));
        }
        let mut ids = (self.next_id..=MAX_USER_ID).chain(MIN_USER_ID..);
        let id = ids.find(|&id| !self.contains(id));
        let Some(id) = id.filter(|_| self.users.len() < MAX_USERS) else {
            let why = format!("There are {MAX_USERS} users, which is the most");
            return Err(Error::IllegalState(why));
        };
        self.next_id = id + 1;
        let name = String::from(name);
        self.users.push(UserInfo {
            id,
            name: name.clone(),
        });
        Ok(UserInfo { id, name })
    }

    pub fn remove(&mut self, id: i32) {
        self.users.retain(|user| user.id != id);
    }

    pub fn contains(&self, id: i32) -> bool {
        self.users.iter().any(|user| user.id == id)
    }

    /// Puts back a user who had this id, if it is one that a user can have.
    pub fn restore(&mut self, id: i32, name: &str) -> Option<()> {
        if !(MIN_USER_ID..=MAX_USER_ID).contains(&id) || self.contains(id) {
            return None;
        }
        self.next_id = self.next_id.max(id + 1);
        let name = name.into();
        self.users.push(UserInfo { id, name });
        Some(())
    }

    /// Reads what it can of a [text](Self::to_text), and says what is wrong with the rest.
    pub fn parse(text: &str) -> (Self, Vec<String>) {
        let mut list = Self::default();
        let problems = records::read(text, VERSION, |fields| {
            match *fields {
                ["user", "0", name] => list.users[0].name = name.into(),
                ["user", id, name] => list.restore(id.parse().ok()?, name)?,
                ["next", id] => list.next_id = id.parse().ok().filter(|id| *id >= MIN_USER_ID)?,
                _ => return None,
            }
            Some(())
        });
        (list, problems)
    }

    pub fn to_text(&self) -> String {
        let mut text = Writer::new(VERSION);
        for UserInfo { id, name } in &self.users {
            text.record(&[&"user", id, name]);
        }
        text.record(&[&"next", &self.next_id]);
        text.finish()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ids_begin_at_ten_are_not_reused_and_survive_being_saved() {
        let mut list = UserList::default();
        assert_eq!(list.add("Ada").unwrap().id, 10);
        list.remove(10);
        assert_eq!(list.add(" 李 Bai ").unwrap().id, 11);
        let text = "version\t1\nuser\t0\tOwner\nuser\t11\t李 Bai\nnext\t12\nend\n";
        assert_eq!(list.to_text(), text);
        list.remove(11);
        assert_eq!(UserList::parse(&list.to_text()), (list, Vec::new()));
    }

    #[test]
    fn a_bad_name_a_ninth_user_and_a_damaged_file_are_refused() {
        let mut list = UserList::default();
        for name in ["", "two\n12 lines", &"x".repeat(101)] {
            assert!(matches!(list.add(name), Err(Error::IllegalArgument(_))));
        }
        assert_eq!(
            (0..20).filter(|_| list.add("A").is_ok()).count(),
            MAX_USERS - 1
        );
        for records in ["user\t-1\tA", "user\t10\tA\nuser\t10\tB", "next\t0"] {
            let (_, problems) = UserList::parse(&format!("version\t1\n{records}\nend\n"));
            assert_eq!(problems.len(), 1, "{records}");
        }
    }
}
