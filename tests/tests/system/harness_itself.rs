//! What the other tests take for granted.

use harness::Boot;

#[test]
fn a_command_gives_its_output_errors_and_status_apart() {
    let bytes = Vec::from_iter((0..=255).cycle().take(5000));
    let mut system = Boot::new().file("/all bytes", bytes.clone()).launch();
    let output = system.run("cat '/all bytes'; echo 'é $x' >&2\nexit 3");
    assert_eq!(output.bytes, bytes);
    assert_eq!((output.stderr.as_str(), output.status), ("é $x\n", 3));
    assert_eq!(system.ok("true"), "");
}
