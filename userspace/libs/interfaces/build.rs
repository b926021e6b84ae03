//! Compiles every file under `aidl/`.

fn main() {
    aidl::Compiler::new()
        .parcelables_from("::content")
        .also_listing(&["IServiceCallback", "IServiceManager"])
        .build("aidl");
}
