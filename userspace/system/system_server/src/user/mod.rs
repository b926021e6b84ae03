//! The service `user`. Android: `UserManagerService`.
//!
//! It only keeps the list. A user's uids follow from their id, their data is the package manager's,
//! and their tasks and Home are the activity manager's.
//!
//! Differs from Android: there are no guests, profiles or restrictions.

mod list;

use crate::am::activity_manager;
use crate::common::permission::enforce_calling;
use crate::common::service_manager::{self, Event};
use crate::common::{SystemService, atomic_file, stub};
use crate::pm::package_manager;
use alloc::{collections::BTreeSet, format, string::String, vec::Vec};
use content::user_handle::{self, USER_ALL, USER_SYSTEM};
use content::{Intent, permission::MANAGE_USERS};
use core::fmt::Write;
use interfaces::{IUserManager, UserInfo};
pub(crate) use list::MAX_USERS;
use list::UserList;
use parcel::{Binder, Error, Interface, Result};
use state_file::{Found, StateFile};
use sys::fs;
use sys::sync::{Arc, Mutex};

const TAG: &str = "UserManagerService";
static FILE: StateFile = StateFile::new("/data/system/users.list");

/// The user manager. Its lock comes before the activity manager's.
pub struct UserManagerService {
    list: Mutex<UserList>,
}

/// `UserInfo{ID:NAME:FLAGS}`. All are *initialized*, 10; the owner is *primary* and *admin* too.
pub(crate) fn describe(UserInfo { id, name }: &UserInfo) -> String {
    let flags = if *id == USER_SYSTEM { 0x13 } else { 0x10 };
    format!("UserInfo{{{id}:{name}:{flags:x}}}")
}

fn admit(user_id: i32) {
    package_manager().create_user(user_id);
    activity_manager().add_user(user_id);
}

fn announce(action: &str, user_id: i32) {
    let intent = Intent::new(action).with_extra(Intent::EXTRA_USER_HANDLE, user_id);
    activity_manager().broadcast(&intent, Some(MANAGE_USERS), USER_ALL);
}

/// Those whom the package manager has settings or a folder for.
fn users_with_data() -> BTreeSet<i32> {
    let folders = fs::read_dir("/data/user").unwrap_or_default();
    let ids = folders.iter().filter_map(|name| name.parse().ok());
    ids.chain(package_manager().known_users()).collect()
}

fn read_list() -> UserList {
    let (mut list, found) = FILE.load(UserList::parse);
    if found != Found::Whole {
        // Only their names are lost.
        for id in users_with_data() {
            list.restore(id, &format!("User {id}"));
        }
        if found == Found::Damaged || list != UserList::default() {
            let _logged = write_list(&list);
        }
    }
    list
}

fn write_list(list: &UserList) -> Result<()> {
    Ok(atomic_file::write(&FILE, &list.to_text())?)
}

/// The package manager comes last. After a power cut, what it still has shows that work is left.
fn destroy(user_id: i32) {
    service_manager::tell_all(Event::RemoveUser(user_id));
    package_manager().remove_user(user_id);
}

impl Interface for UserManagerService {}

impl SystemService for UserManagerService {
    const NAME: &str = "user";
    const DUMP_VERB: &str = "dumping";

    fn new() -> Self {
        let list = Mutex::new(read_list());
        Self { list }
    }

    fn as_binder(self: Arc<Self>) -> Binder {
        stub::<dyn IUserManager>(self)
    }

    fn on_start(&'static self) {
        // The list is saved before a user is made or removed, so a power cut may have come between.
        let list = self.list.lock();
        list.users().iter().skip(1).for_each(|user| admit(user.id));
        for id in users_with_data()
            .into_iter()
            .filter(|&id| !list.contains(id))
        {
            log::warn!(target: TAG, "Destroying the data of user {id}, who has been removed");
            destroy(id);
        }
    }

    fn dump(&self, out: &mut String, _args: &[String]) -> Result<()> {
        writeln!(
            out,
            "Current user: {}\nUsers:",
            activity_manager().current_user()
        )?;
        for user in self.list.lock().users() {
            writeln!(out, "  {}", describe(user))?;
        }
        Ok(writeln!(out, "Max users: {MAX_USERS}")?)
    }
}

impl IUserManager for UserManagerService {
    fn create_user(&self, name: &str) -> Result<UserInfo> {
        enforce_calling(MANAGE_USERS, "createUser()")?;
        let _identity = binder::clear_calling_identity();
        let mut list = self.list.lock();
        let mut longer = list.clone();
        let user = longer.add(name)?;
        write_list(&longer)?;
        *list = longer;
        admit(user.id);
        log::info!(target: TAG, "Created user {}", user.id);
        announce(Intent::ACTION_USER_ADDED, user.id);
        Ok(user)
    }

    fn remove_user(&self, user_id: i32) -> Result<bool> {
        enforce_calling(MANAGE_USERS, "removeUser()")?;
        let _identity = binder::clear_calling_identity();
        let mut list = self.list.lock();
        let in_front = activity_manager().current_user();
        if [USER_SYSTEM, in_front].contains(&user_id) || !list.contains(user_id) {
            return Ok(false);
        }
        // What follows cannot be undone, so the list is saved first.
        let mut shorter = list.clone();
        shorter.remove(user_id);
        write_list(&shorter)?;
        if !activity_manager().remove_user(user_id) {
            // They have come to the front meanwhile.
            return write_list(&list).map(|()| false);
        }
        *list = shorter;
        destroy(user_id);
        log::info!(target: TAG, "Removed user {user_id}");
        announce(Intent::ACTION_USER_REMOVED, user_id);
        Ok(true)
    }

    fn get_users(&self) -> Result<Vec<UserInfo>> {
        enforce_calling(MANAGE_USERS, "getUsers()")?;
        Ok(self.list.lock().users().into())
    }

    fn get_calling_user(&self) -> Result<UserInfo> {
        let id = user_handle::user_id(binder::calling_uid());
        let list = self.list.lock();
        let user = list.users().iter().find(|user| user.id == id).cloned();
        user.ok_or_else(|| Error::IllegalState(format!("There is no user {id}")))
    }
}
