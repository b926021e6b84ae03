//! Days and times of day, from the time since 1970.

use sdk::prelude::*;

pub const SECONDS_A_DAY: u64 = 24 * 3600;

const WEEKDAYS: [&str; 7] = [
    "Thursday",
    "Friday",
    "Saturday",
    "Sunday",
    "Monday",
    "Tuesday",
    "Wednesday",
];
const MONTHS: [(&str, u64); 12] = [
    ("January", 31),
    ("February", 28),
    ("March", 31),
    ("April", 30),
    ("May", 31),
    ("June", 30),
    ("July", 31),
    ("August", 31),
    ("September", 30),
    ("October", 31),
    ("November", 30),
    ("December", 31),
];

/// Such as `07:05`.
pub fn hours_and_minutes(seconds: u64) -> String {
    format!("{:02}:{:02}", seconds / 3600 % 24, seconds / 60 % 60)
}

/// Such as `Friday, 25 December`.
pub fn date(seconds: u64) -> String {
    let days = seconds / SECONDS_A_DAY;
    let is_leap = |year: u64| year.is_multiple_of(if year.is_multiple_of(100) { 400 } else { 4 });
    let (mut day, mut year, mut month) = (days, 1970, 0);
    loop {
        let (name, length) = MONTHS[month];
        let length = length + u64::from(month == 1 && is_leap(year));
        if day < length {
            return format!("{}, {} {name}", WEEKDAYS[(days % 7) as usize], day + 1);
        }
        (day, year, month) = (
            day - length,
            year + u64::from(month == 11),
            (month + 1) % 12,
        );
    }
}

#[test]
fn dates_know_leap_years() {
    assert_eq!(date(0), "Thursday, 1 January");
    assert_eq!(date(951_782_400), "Tuesday, 29 February");
    assert_eq!(date(4_107_542_400), "Monday, 1 March");
    assert_eq!(hours_and_minutes(951_782_400 + 7 * 3600 + 359), "07:05");
}
