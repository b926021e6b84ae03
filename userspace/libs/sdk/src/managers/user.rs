//! Android: `UserManager`.

use alloc::vec::Vec;
use interfaces::{IActivityManager, IUserManager, UserInfo};

use crate::{BaseContext, Result, Strong};

/// Lists and changes the device's users. All but [`own_user`](Self::own_user) need the permission
/// MANAGE_USERS.
pub struct UserManager {
    service: Strong<dyn IUserManager>,
    activities: &'static dyn IActivityManager,
}

impl UserManager {
    /// Reaches the service `user`.
    pub fn new(cx: &BaseContext) -> Result<Self> {
        let (service, activities) = (cx.system_service("user")?, cx.activity_manager());
        Ok(Self {
            service,
            activities,
        })
    }

    /// The user that this process runs for.
    pub fn own_user(&self) -> Result<UserInfo> {
        self.service.get_calling_user()
    }

    /// All users, the owner first.
    pub fn users(&self) -> Result<Vec<UserInfo>> {
        self.service.get_users()
    }

    /// Adds a user, who has every app and no data. There can be 8.
    pub fn create_user(&self, name: &str) -> Result<UserInfo> {
        self.service.create_user(name)
    }

    /// Brings a user to the front. False if there is none.
    pub fn switch_user(&self, id: i32) -> Result<bool> {
        self.activities.switch_user(id)
    }

    /// Deletes a user and their data. False for the owner, the user in front and an unknown one.
    pub fn remove_user(&self, id: i32) -> Result<bool> {
        self.service.remove_user(id)
    }
}
