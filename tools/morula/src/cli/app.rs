//! `morula new`, `build` and `run`, for a user's own app.

use std::path::PathBuf;

use anyhow::{Context, Result, ensure};
use lexopt::Arg::{Long, Value};
use lexopt::Parser;
use morula::adb::{Device, quote};
use morula::app::{self, AppLog, Project};
use morula::files::{self, TempDir};
use morula::installation::Installation;
use morula::pack::Packed;

use super::boot_options::Options;
use super::{Command, boot, unexpected, value};

pub const NEW: Command = Command {
    name: "new",
    summary: "Make an app project",
    help: "morula new NAME [--package NAME]

  NAME            the new folder, and the app's label
  --package NAME  the package's name (org.example.NAME)",
    run: new,
};

pub const BUILD: Command = Command {
    name: "build",
    summary: "Build the app in this folder, and pack it into an APK",
    help: "morula build",
    run: build,
};

pub const RUN: Command = Command {
    name: "run",
    summary: "Build, install and start the app in this folder, and follow its log",
    help: "morula run [--adb-port PORT] [OPTIONS OF morula boot]

If a system runs on that port (ADB_PORT, or 6555), the app goes there, and Ctrl-C ends only
the log. If none does, one boots in this terminal, with its console.",
    run,
};

fn new(mut parser: Parser) -> Result<()> {
    let (mut folder, mut package) = (None::<PathBuf>, None::<String>);
    while let Some(argument) = parser.next()? {
        match argument {
            Long("package") => package = Some(value(&mut parser, "--package")?),
            Value(name) if folder.is_none() => folder = Some(name.into()),
            other => return Err(unexpected(other)),
        }
    }
    let folder = folder.context("name the app: morula new hello")?;
    app::create(&folder, package.as_deref(), &Installation::find()?.sdk())?;
    println!(
        "Made {}. In that folder, `morula run` starts it.",
        folder.display()
    );
    Ok(())
}

fn build(mut parser: Parser) -> Result<()> {
    match parser.next()? {
        Some(argument) => Err(unexpected(argument)),
        None => build_app().map(drop),
    }
}

fn build_app() -> Result<Packed> {
    let project = Project::around(&std::env::current_dir()?);
    let project = project.context("this folder holds no app; `morula new NAME` makes one")?;
    Installation::find()?.set_up("rust")?;
    let packed = project.build()?;
    for warning in &packed.warnings {
        eprintln!("warning: {warning}");
    }
    eprintln!(
        "Packed {}/{}.apk",
        project.output()?.display(),
        packed.package
    );
    Ok(packed)
}

fn run(parser: Parser) -> Result<()> {
    let mut options = Options::parse(parser)?;
    let app = build_app()?;
    let device = match options.adb_port.unwrap_or(boot::ADB_PORT) {
        0 => None,
        port => Device::connect(port)?,
    };
    if let Some(device) = device {
        return run_on(device, &app);
    }
    eprintln!("No system is running, so one boots here.");
    let overlay = TempDir::new()?;
    let add = |path: &str, bytes: &[u8]| files::update(&overlay.path().join(path), bytes);
    let (install, start) = ("pm install -r /system/etc/run_app.apk", start_command(&app));
    let script = format!("log -t morula \"$({install} 2>&1 && {start} 2>&1)\"");
    add("system/etc/run_app.apk", &app.bytes)?;
    add("system/etc/run_app.sh", script.as_bytes())?;
    add("system/etc/init/run_app.rc", START_AFTER_BOOT.as_bytes())?;
    options.overlays.push(overlay.path().into());
    boot::boot_with(options)
}

const START_AFTER_BOOT: &str = "\
service run_app /system/bin/sh /system/etc/run_app.sh
    disabled
    oneshot

on property:sys.boot_completed=1
    start run_app
";

/// Starts the app as the Launcher would.
fn start_command(app: &Packed) -> String {
    let intent = "-a android.intent.action.MAIN -c android.intent.category.LAUNCHER";
    match &app.launcher_activity {
        Some(name) => format!("am start {intent} -n {}", quote(&name.to_string())),
        None => "echo The app has no launcher activity, so nothing is started.".into(),
    }
}

fn run_on(mut device: Device, app: &Packed) -> Result<()> {
    if device.output("getprop sys.boot_completed", &[])? != "1" {
        eprintln!("Waiting for the system to boot");
        while device.output("getprop sys.boot_completed", &[])? != "1" {
            std::thread::sleep(std::time::Duration::from_millis(200));
        }
    }
    eprintln!("Installing {}", app.package);
    let install = format!("cmd package install -r -d -S {} 2>&1", app.bytes.len());
    let answer = device.output(&install, &app.bytes)?;
    ensure!(
        answer.starts_with("Success"),
        "cannot install {}: {answer}",
        app.package
    );

    let last_line = device.output("logcat -t 1", &[])?;
    let last_line = last_line.lines().last().unwrap_or_default();
    let answer = device.output(&format!("{} 2>&1 || echo FAILED", start_command(app)), &[])?;
    ensure!(
        !answer.ends_with("FAILED"),
        "{}",
        answer.trim_end_matches("FAILED").trim_end()
    );
    eprintln!("{answer}\nIts log follows. Ctrl-C ends that, and the app runs on.");
    device.exec(
        "logcat",
        &[],
        &mut AppLog::new(std::io::stdout(), &app.package, last_line),
    )
}
