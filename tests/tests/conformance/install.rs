//! From nothing to one's own app on the screen, by both ways of installing the tool.

use std::path::{Path, PathBuf};
use std::process::Command;

use core_library::Jdk;
use harness::morula::files::{self, TempDir};
use harness::{Boot, optional_tool, root, timeout};

use crate::host::{BUILD_TIME, Console, command, copy_checkout, free_port, read, succeed};

const DISPLAYED: &str = "Displayed org.example.my_app/.Main";

/// A user who has nothing but the tool, in a folder with a space in its name.
struct User {
    home: PathBuf,
    tool: PathBuf,
}

impl User {
    fn morula(&self, folder: &str, arguments: &[&str]) -> Command {
        let mut command = command(&self.tool);
        command.args(arguments).current_dir(self.home.join(folder));
        command.env("XDG_CACHE_HOME", self.home.join("cache"));
        // No adb server of the user's own is asked.
        command.env("ANDROID_ADB_SERVER_PORT", free_port());
        command
    }

    fn make_and_run_an_app(&self) {
        succeed(&mut self.morula("", &["new", "my app"]));
        let options = [
            "run",
            "--gui",
            "0",
            "--gdb-port",
            "0",
            "--adb-port",
            &free_port(),
        ];
        let mut run = Console::start(self.morula("my app", &options));
        run.wait_for(DISPLAYED, BUILD_TIME);
        if harness::jdk().is_some() {
            run.wait_for("Started the virtual machine", timeout());
        }
        run.power_off();
    }

    fn run_java_and_turn_it_off(&self, jdk: &Jdk, release: &Path) {
        const SOURCE: &str = r#"class Hello { public static void main(String[] words) {
            Runnable greet = () -> System.out.println("on " + System.getProperty("java.vm.name"));
            greet.run(); } }"#;
        let java = release.join("image/java");
        assert!(read(&java.join("core.NOTICE")).contains("GNU GENERAL PUBLIC LICENSE"));
        files::update(&self.home.join("Hello.java"), SOURCE.as_bytes()).unwrap();
        let mut javac = jdk.tool("javac");
        javac.args(["-source", "8", "-target", "8", "-bootclasspath"]);
        javac.arg(java.join("core-classes.jar"));
        succeed(javac.arg("Hello.java").current_dir(&self.home));
        std::fs::create_dir(self.home.join("overlay")).unwrap();
        succeed(&mut self.morula("", &["dex", "-o", "overlay/hello.jar", "Hello.class"]));

        for (choice, answer) in [("1", "on Dalvik"), ("0", "core.jar")] {
            let mut boot = self.morula("", &["boot", "--java", choice, "--overlay", "overlay"]);
            boot.envs([("GUI", "0"), ("ADB_PORT", "0"), ("GDB_PORT", "0")]);
            let mut console = Console::start(boot);
            console.wait_for("Boot completed in", timeout());
            console.type_line("dalvikvm -cp /hello.jar Hello");
            console.wait_for(answer, timeout());
            console.power_off();
        }
    }
}

fn home_in(scratch: &TempDir) -> PathBuf {
    let home = scratch.path().join("a home");
    std::fs::create_dir(&home).unwrap();
    home
}

#[test]
fn a_release_boots_by_its_script_and_runs_a_new_app() {
    let (scratch, name) = (
        TempDir::new().unwrap(),
        concat!("morula-", env!("CARGO_PKG_VERSION")),
    );
    let home = home_in(&scratch);
    succeed(Command::new("make").arg("dist").current_dir(root()));
    let archive = root().join(format!("target/dist/{name}.tar.gz"));
    succeed(
        Command::new("tar")
            .arg("-xzf")
            .arg(archive)
            .current_dir(&home),
    );
    let release = home.join(name);

    let mut script = Command::new(release.join("boot.sh"));
    script.env("ADB_PORT", "0");
    let mut console = Console::start(script);
    console.wait_for("Boot completed in", timeout());
    console.power_off();

    let user = User {
        tool: release.join("bin/morula"),
        home,
    };
    user.make_and_run_an_app();
    if let Some(jdk) = harness::jdk() {
        user.run_java_and_turn_it_off(jdk, &release);
    }
    let project = user.home.join("my app");
    assert!(read(&project.join("Cargo.toml")).contains(release.to_str().unwrap()));

    let tested = succeed(command("cargo").arg("test").current_dir(&project));
    assert!(tested.contains("the_count_is_shown ... ok"), "{tested}");

    // A system that is running gets the app, and then each new version of it. Its port is given
    // once as an option, and once as a variable.
    let system = Boot::new().adb().gdb(false).start();
    let port = system.machine.adb_port.unwrap().to_string();
    let [by_option, mut by_variable] = [&["run", "--adb-port", &port][..], &["run"]]
        .map(|arguments| user.morula("my app", arguments));
    by_variable.env("ADB_PORT", &port);
    for (greeting, run) in [("Hello from", by_option), ("Goodbye from", by_variable)] {
        let source = read(&project.join("src/main.rs")).replace("Hello from", greeting);
        files::update(&project.join("src/main.rs"), source.as_bytes()).unwrap();
        let mut log = Console::start(run);
        log.wait_for("Installing org.example.my_app", BUILD_TIME);
        log.wait_for(greeting, timeout());
        log.wait_for(DISPLAYED, timeout());
    }

    if optional_tool("gdb-multiarch").is_some() {
        let port = system.machine.gdb_port.unwrap().to_string();
        let ask = [
            "gdb",
            "--gdb-port",
            &port,
            "--",
            "-batch",
            "-ex",
            "info functions ^my_app_app::",
        ];
        let listing = succeed(&mut user.morula("my app", &ask));
        assert!(listing.contains("on_save_instance_state"), "{listing}");
    }
}

#[test]
fn a_tool_from_cargo_install_builds_its_own_system_and_runs_a_new_app() {
    let scratch = TempDir::new().unwrap();
    let (home, repository) = (home_in(&scratch), scratch.path().join("morula"));
    copy_checkout(&repository);
    let commit = "git init -q && git add -A && \
        git -c user.name=test -c user.email=test@example.org commit -qm Test";
    succeed(
        Command::new("sh")
            .args(["-c", commit])
            .current_dir(&repository),
    );

    // Cargo keeps its checkout in a home of its own, which borrows the user's registry.
    let cargo_home = scratch.path().join("cargo");
    std::fs::create_dir(&cargo_home).unwrap();
    for part in ["registry", "config.toml"] {
        std::os::unix::fs::symlink(
            Path::new(env!("CARGO_HOME")).join(part),
            cargo_home.join(part),
        )
        .unwrap();
    }
    let mut install = Command::new("cargo");
    install.args([
        "install",
        "--git",
        &format!("file://{}", repository.display()),
        "morula",
    ]);
    succeed(
        install
            .arg("--root")
            .arg(&home)
            .env("CARGO_HOME", &cargo_home)
            .current_dir(&home),
    );
    // The tool must need neither.
    succeed(Command::new("rm").arg("-rf").args([repository, cargo_home]));

    User {
        tool: home.join("bin/morula"),
        home,
    }
    .make_and_run_an_app();
}
