//! Compiles the interfaces that the runtime and an app's library serve to each other.

fn main() {
    aidl::Compiler::new()
        .parcelables_from("crate::parcelables")
        .build("aidl");
}
