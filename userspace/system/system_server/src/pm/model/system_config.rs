//! What the device offers to apps. Android: `SystemConfig`, which reads `/system/etc/permissions`.

/// What a `<uses-feature>` may count on, in order. All of the hardware is virtual.
pub const FEATURES: &[&str] = &[
    "android.hardware.audio.output",
    "android.hardware.faketouch",
    "android.hardware.location",
    "android.hardware.location.gps",
    "android.hardware.screen.landscape",
    "android.hardware.screen.portrait",
    "android.hardware.sensor.accelerometer",
    "android.hardware.sensor.light",
    "android.hardware.telephony",
    "android.hardware.touchscreen",
    "android.software.app_widgets",
    "android.software.home_screen",
];

/// What a `<uses-library>` may require, in order: the libraries that every Android 9 has.
///
/// They have no classes here. An app that names one installs, as it would on a phone, and gets an
/// error only if it uses such a class.
pub const LIBRARIES: &[&str] = &[
    "android.test.base",
    "android.test.mock",
    "android.test.runner",
    "com.android.future.usb.accessory",
    "com.android.location.provider",
    "javax.obex",
    "org.apache.http.legacy",
];
