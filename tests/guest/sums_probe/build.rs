//! Links this crate as an app.

fn main() {
    sdk_build::build();
}
