//! Other people's Java libraries print on Morula what they print on the host's JVM.

use harness::judge::{self, Programs};
use harness::{Boot, java};

use crate::row;

#[test]
fn real_libraries_run_as_on_the_hosts_jvm() {
    let Some(jars) = java::is_in_image().then(judge::libraries).flatten() else {
        return;
    };
    let programs = Programs::prepare("libraries", &jars);
    for cpus in [1, 4] {
        let mut system = programs.start(Boot::new().cpus(cpus).memory("512M"));
        let count = programs.assert_same(&mut system);
        let cells = [format!("{cpus} CPUs"), format!("{count} programs agree")];
        row("java", &cells);
    }
}
