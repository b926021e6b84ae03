//! Kills processes at random, during boots, launches and installs. Home must always come back.

use harness::apps::{behind_lab, manifest};
use harness::{Boot, System};

use super::{Run, check_console};

const ROUNDS_PER_BOOT: u64 = 12;
const CRITICAL: [&str; 2] = ["servicemanager", "lmkd"];
/// A fifth death of a critical service reboots.
const MOST_CRITICAL_KILLS: usize = 4;
/// The processes that take system_server with them.
const FRAMEWORK: [&str; 4] = [
    "servicemanager",
    "surfaceflinger",
    "zygote",
    "system_server",
];

const ACTIVITIES: [&str; 6] = [
    "am start -n org.morula.lab/.Standard",
    "am force-stop org.morula.lab; am start -n org.morula.lab/.SingleTask",
    "am start org.morula.clock; \
     am start-foreground-service -n org.morula.lab/.Service --ez foreground true",
    "pm install /app.apk; am start -n org.example.app/.Main",
    "pm install /app.apk; pm clear org.example.app",
    "pm uninstall org.example.app; pm install /app.apk",
];

/// `kill.sh NUMBER SPARED` kills one process, and prints system_server's pid and the victim's name.
const KILL: &str = r#"number=$1
set -- $(ps -o NAME=,PID= | grep -vE "^(\[|(init|sh|relay|ps|grep|timeout$2) )")
shift $((number % ($# / 2) * 2))
server=$(pidof system_server)
kill -9 $2 2>/dev/null && echo "$server:$1""#;

/// Prints system_server's pid, if Home shows and the package is either whole or gone.
const IS_WELL: &str = "set -e; server=$(pidof system_server)
input keyevent HOME; ui wait Lab
if pm path org.example.app; then
    am start -W -n org.example.app/.Main | grep 'Status: ok'
    [ -d /data/data/org.example.app/cache ]
fi
[ $(ls /data/app | wc -l) -le 1 ]
[ $(getprop | grep -c 'init.svc.*ing]') = $(getprop | grep -c 'init.svc.*running]') ]
echo well $server";

#[test]
fn home_comes_back_after_any_kill() {
    let (mut run, mut kills) = (Run::new(3), 0);
    let body =
        r#"<application><activity android:name=".Main" android:exported="true"/></application>"#;
    let boot = Boot::new()
        .screen()
        .file(
            "/app.apk",
            behind_lab(manifest("org.example.app", "", body)),
        )
        .file("/kill.sh", KILL)
        .file("/is_well.sh", IS_WELL);
    while run.goes_on() {
        let mut system = boot.clone().cpus(*run.dice.pick(&[1, 2, 4])).launch();
        let (mut victims, mut server) = (Vec::new(), String::new());
        for round in 1..=ROUNDS_PER_BOOT {
            // The first round falls in the boot.
            let activity = if round == 1 {
                ":"
            } else {
                *run.dice.pick(&ACTIVITIES)
            };
            let doomed = strike(&mut system, &mut run, activity, &mut victims);
            let now = recover(&mut system, doomed.as_deref());
            assert!(
                round == 1 || doomed.is_some() || now == server,
                "it died of {victims:?}"
            );
            server = now;
            check_console(&mut system, true);
            if round < ROUNDS_PER_BOOT && !run.goes_on() {
                break;
            }
        }
        kills += victims.len();
    }
    assert!(kills > 0);
    run.report(&format!("{kills} kills"));
}

/// Kills a few processes during an activity. Returns system_server's pid if it must die of that.
fn strike(
    system: &mut System,
    run: &mut Run,
    activity: &str,
    victims: &mut Vec<String>,
) -> Option<String> {
    let mut doomed = None;
    for _ in 0..=run.dice.below(3) {
        let is_spent = |name: &&str| {
            victims.iter().filter(|victim| victim == name).count() == MOST_CRITICAL_KILLS
        };
        let spared = String::from_iter(
            CRITICAL
                .into_iter()
                .filter(is_spent)
                .map(|name| format!("|{name}")),
        );
        let (delay, number) = (run.dice.below(400), run.dice.below(1 << 30));
        let kill = format!("sleep 0.{delay:03}; sh /kill.sh {number} '{spared}'");
        let said = system.run(&format!(
            "timeout 20 sh -c '{activity}' >/dev/null & {kill}"
        ));
        if let Some((server, victim)) = said.stdout.trim().split_once(':') {
            if FRAMEWORK.contains(&victim) {
                doomed = Some(server.into());
            }
            victims.push(victim.into());
        }
    }
    if run.dice.one_in(20) {
        system.wait_for_prompt();
        system.type_line("kill -9 $$");
        victims.push("sh".into());
    }
    doomed
}

/// Waits until all is well, and returns system_server's pid.
fn recover(system: &mut System, doomed: Option<&str>) -> String {
    let server = |said: &str| Some(String::from(said.trim().rsplit_once("well ")?.1));
    let is_well = |said: &str| server(said).is_some_and(|pid| Some(pid.as_str()) != doomed);
    server(&system.eventually("timeout 20 sh /is_well.sh", is_well)).unwrap_or_default()
}
