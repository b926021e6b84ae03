//! Builds the core library of this checkout, and prints where its jar is.

fn main() -> anyhow::Result<()> {
    println!("{}", core_library::of_this_checkout()?.jar().display());
    Ok(())
}
