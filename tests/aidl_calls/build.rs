//! Compiles the interface that the tests call.

fn main() {
    aidl::Compiler::new().build("aidl");
}
