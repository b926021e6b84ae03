//! The service `user`. Android: `UserManagerService`.
//!
//! It only keeps the list. A user's uids follow from their id, their data is the package manager's,
//! and their tasks and Home are the activity manager's.
//!
//! Differs from Android: there are no guests, profiles or restrictions.

mod list;

use crate::common::permission::enforce_calling;
use crate::common::{SystemService, SystemServiceManager, atomic_file, local};
use alloc::{format, string::String, vec::Vec};
use content::user_handle::{self, USER_ALL, USER_SYSTEM};
use content::{Intent, permission::DUMP, permission::MANAGE_USERS};
use core::fmt::Write;
use interfaces::{IUserManager, UserInfo};
use parcel::{Error, Interface, Result, Strong};
use sys::sync::{Arc, Mutex};
use sys::{Errno, fs};

use list::UserList;

const TAG: &str = "UserManagerService";
const FILE: &str = "/data/system/users.list";

/// The user manager. Its lock comes before the activity manager's.
pub struct UserManagerService {
    list: Mutex<UserList>,
    services: Arc<SystemServiceManager>,
}

impl SystemService for UserManagerService {}

impl UserManagerService {
    /// Reads the list, tells the other managers who is on it, and publishes the service.
    pub fn start(services: &Arc<SystemServiceManager>) -> Arc<Self> {
        let list = read_list();
        list.users().iter().skip(1).for_each(|user| admit(user.id));
        let (list, services) = (Mutex::new(list), services.clone());
        let service = Arc::new(Self { list, services });
        let binder = Strong::<dyn IUserManager>::new(service.clone());
        crate::common::publish("user", binder.as_binder());
        service
    }
}

fn admit(user_id: i32) {
    local::PACKAGE.get().create_user(user_id);
    local::ACTIVITY.get().add_user(user_id);
}

fn announce(action: &str, user_id: i32) {
    let intent = Intent::new(action).with_extra(Intent::EXTRA_USER_HANDLE, user_id);
    (local::ACTIVITY.get()).broadcast(&intent, Some(MANAGE_USERS), USER_ALL);
}

fn read_list() -> UserList {
    let list = match fs::read_to_string(FILE) {
        Err(Errno::ENOENT) => Ok(UserList::default()),
        Err(error) => Err(format!("{error}")),
        Ok(text) => UserList::parse(&text),
    };
    list.unwrap_or_else(|why| {
        log::error!(target: TAG, "{FILE}: {why}; starting afresh, and keeping it as .bad");
        let _ = fs::rename(FILE, &format!("{FILE}.bad"));
        UserList::default()
    })
}

fn write_list(list: &UserList) -> Result<()> {
    Ok(atomic_file::write(FILE, &format!("{list}"))?)
}

impl Interface for UserManagerService {
    fn dump(&self, out: &mut String, _args: &[String]) -> Result<()> {
        enforce_calling(DUMP, "dumping user")?;
        writeln!(
            out,
            "Current user: {}\nUsers:",
            local::ACTIVITY.get().current_user()
        )?;
        for UserInfo { id, name } in self.list.lock().users() {
            writeln!(out, "  UserInfo{{{id}:{name}}}")?;
        }
        Ok(writeln!(out, "Max users: {}", list::MAX_USERS)?)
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
        let in_front = local::ACTIVITY.get().current_user();
        if [USER_SYSTEM, in_front].contains(&user_id) || !list.contains(user_id) {
            return Ok(false);
        }
        // What follows cannot be undone, so the list is saved first.
        let mut shorter = list.clone();
        shorter.remove(user_id);
        write_list(&shorter)?;
        if !local::ACTIVITY.get().remove_user(user_id) {
            // They have come to the front meanwhile.
            return write_list(&list).map(|()| false);
        }
        *list = shorter;
        local::PACKAGE.get().remove_user(user_id);
        (self.services).for_each(|service| service.on_remove_user(user_id));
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
        let user = (self.list.lock().users().iter())
            .find(|user| user.id == id)
            .cloned();
        user.ok_or_else(|| Error::IllegalState(format!("There is no user {id}")))
    }
}
