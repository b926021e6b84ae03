//! Compiles the probe's interface.

fn main() {
    aidl::Compiler::new().build("aidl");
}
