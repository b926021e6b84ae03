//! The system's services that keep things for apps and users.

mod alarm;
mod notification;
mod statistics;
mod user;

pub use alarm::{AlarmManager, Trigger};
pub use notification::{Notification, NotificationManager};
pub use statistics::{BatteryStatsManager, UsageStatsManager};
pub use user::UserManager;
