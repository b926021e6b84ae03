//! The device's services and Settings, as apps and the shell use them.
//!
//! Two apps have `device_probe`'s code. Probe is of the system image, and asks for permissions.
//! Plain is installed, and asks for none.

mod audio_and_phone;
mod location;
mod power;
mod screen;
mod settings;
mod storage;

use std::ops::{Deref, DerefMut};

use harness::{Boot, System, apps::manifest, built};

const PROBE: &str = "org.test.probe";
const PLAIN: &str = "org.test.plain";

fn plain_apk() -> Vec<u8> {
    let probe = built("device_probe").entry.data;
    let library = apk::Apk::open(probe.as_slice())
        .unwrap()
        .read(apk::LIBRARY)
        .unwrap();
    let body = r#"<application android:label="Plain">
        <activity android:name=".Main" android:exported="true" /></application>"#;
    let sources = packer::Sources::from_text(manifest(PLAIN, "", body));
    sources.pack(Some(&library)).unwrap().bytes
}

struct Device(System);

impl Deref for Device {
    type Target = System;

    fn deref(&self) -> &System {
        &self.0
    }
}

impl DerefMut for Device {
    fn deref_mut(&mut self) -> &mut System {
        &mut self.0
    }
}

impl Device {
    /// Boots until both apps run, with Probe in front.
    fn start(boot: Boot) -> Self {
        let boot = boot
            .with("device_probe")
            .file("/data/app/plain.apk", plain_apk());
        let mut device = Self(boot.append("androidboot.hw_timeout_multiplier=10").start());
        device.sees("Battery 100 percent");
        device.open(PLAIN);
        device.open(PROBE);
        device
    }

    #[track_caller]
    fn open(&mut self, package: &str) {
        self.ok(&format!("am start -W -n {package}/.Main"));
    }

    /// Has an app carry out a command, and gives the outcome.
    #[track_caller]
    fn ask(&mut self, package: &str, command: &str) -> String {
        let output = self.ok(&format!(
            "am broadcast -a DO -p {package} --es do '{command}'"
        ));
        let (_, data) = output.split_once("data=\"").expect("the app answers");
        data.trim_end().strip_suffix('"').unwrap().into()
    }

    #[track_caller]
    fn does(&mut self, package: &str, command: &str) {
        assert_eq!(self.ask(package, command), "()", "{command}");
    }

    /// Checks that Plain is refused, and is told which permission it lacks.
    #[track_caller]
    fn needs(&mut self, command: &str, permission: &str) {
        let outcome = self.ask(PLAIN, command);
        assert!(outcome.starts_with("Security("), "{command}: {outcome}");
        assert!(
            outcome.contains(&format!("android.permission.{permission}")),
            "{outcome}"
        );
    }

    /// Checks that Probe is told of a bad argument.
    #[track_caller]
    fn is_bad(&mut self, command: &str, why: &str) {
        let outcome = self.ask(PROBE, command);
        assert!(
            outcome.starts_with("IllegalArgument(") && outcome.contains(why),
            "{outcome}"
        );
    }

    /// Checks that Probe, which holds nothing, can hold 64 things of a kind and no more.
    #[track_caller]
    fn is_capped(&mut self, command: &str, things: &str) {
        let outcome = self.ask(PROBE, &format!("until-refused {command}"));
        assert!(outcome.starts_with("64, then IllegalState"), "{outcome}");
        assert!(outcome.contains(&format!("has 64 {things}")), "{outcome}");
    }

    /// Checks that a shell command fails, and says why.
    #[track_caller]
    fn refuses(&mut self, command: &str, why: &str) {
        let output = self.fails(command);
        assert!(output.contains(why), "{command}: {output}");
    }

    /// Gives the app no chance to hand anything back.
    #[track_caller]
    fn kill(&mut self, package: &str) {
        self.ok(&format!("kill -9 $(pidof {package})"));
        self.wait_for(&format!("Process {package} "));
    }

    /// Waits until `dumpsys` of a service has some text.
    #[track_caller]
    fn dumps(&mut self, service: &str, text: &str) {
        self.eventually(&format!("dumpsys {service}"), |dump| dump.contains(text));
    }

    #[track_caller]
    fn prints(&mut self, command: &str, expected: &str) {
        self.eventually(command, |output| output.trim_end() == expected);
    }

    #[track_caller]
    fn sees(&mut self, text: &str) {
        self.ok(&format!("ui wait '{text}'"));
    }

    /// Taps each view in turn.
    #[track_caller]
    fn taps(&mut self, texts: &[&str]) {
        for text in texts {
            self.ok(&format!("ui wait '{text}' && ui tap '{text}'"));
        }
    }

    /// Waits for the next line that an app logs with this text.
    #[track_caller]
    fn hears(&mut self, label: &str, text: &str) -> String {
        self.wait_for_line(text, |line| {
            line.contains(&format!(" {label} ")) && line.contains(text)
        })
    }

    /// How many lines of the whole log have some text.
    fn logged(&mut self, text: &str) -> usize {
        self.ok("logcat -d").matches(text).count()
    }
}

/// The rows that leave the screen on and the machine running share one boot.
#[test]
fn apps_use_location_audio_the_modem_and_storage() {
    let mut device = Device::start(Boot::new().disk_size(64));
    location::is_behind_its_dialog(&mut device);
    location::is_filtered_and_cleaned_up(&mut device);
    audio_and_phone::volumes(&mut device);
    audio_and_phone::focus(&mut device);
    audio_and_phone::calls(&mut device);
    storage::runs_low(&mut device);
}
