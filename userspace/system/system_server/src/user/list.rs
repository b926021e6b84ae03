//! The users, and the text that they are kept as.
//!
//! ```text
//! version 1
//! 0 Owner
//! 10 Ada Lovelace
//! ```

use alloc::{format, string::String, vec::Vec};
use content::user_handle::USER_SYSTEM;
use core::fmt;
use interfaces::UserInfo;
use parcel::{Error, Result};

pub const MAX_USERS: usize = 8;
const MAX_NAME_LENGTH: usize = 100;
/// As on Android, the ids below are kept for the system.
const MIN_USER_ID: i32 = 10;
/// The last whose uids all fit an `int`.
const MAX_USER_ID: i32 = 21_473;
const HEADER: &str = "version 1";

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

    pub fn parse(text: &str) -> Result<Self, String> {
        let mut lines = text.lines().zip(1..);
        if lines.next().is_none_or(|(line, _)| line != HEADER) {
            return Err(format!("it does not begin with `{HEADER}`"));
        }
        let mut list = Self::default();
        for (line, number) in lines {
            let (id, name) = line.split_once(' ').unwrap_or_default();
            let name = name.into();
            match id.parse() {
                Ok(USER_SYSTEM) => list.users[0].name = name,
                Ok(id @ MIN_USER_ID..=MAX_USER_ID) if !list.contains(id) => {
                    list.next_id = list.next_id.max(id + 1);
                    list.users.push(UserInfo { id, name });
                }
                _ => return Err(format!("line {number} is not a new user's id and name")),
            }
        }
        Ok(list)
    }
}

impl fmt::Display for UserList {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        writeln!(f, "{HEADER}")?;
        self.users
            .iter()
            .try_for_each(|user| writeln!(f, "{} {}", user.id, user.name))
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
        assert_eq!(list.to_string(), "version 1\n0 Owner\n11 李 Bai\n");
        assert_eq!(UserList::parse(&list.to_string()), Ok(list));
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
        for text in [
            "",
            "version 2\n",
            "version 1\n-1 A",
            "version 1\n10 A\n10 B",
        ] {
            assert!(UserList::parse(text).is_err(), "{text}");
        }
    }
}
