//! Compiles servicemanager's interfaces.

fn main() {
    aidl::Compiler::new().parcel_crate("crate").build("aidl");
}
