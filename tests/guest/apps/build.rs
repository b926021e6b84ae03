//! Links each of these programs as an app.

fn main() {
    sdk_build::build();
}
