//! Builds the core library of this checkout. It prints where the jar is, or with `--jdk` the JDK.

fn main() -> anyhow::Result<()> {
    let jar = core_library::of_this_checkout()?.jar();
    let wants_jdk = std::env::args().any(|argument| argument == "--jdk");
    let jdk = core_library::Jdk::find()?.home;
    println!("{}", if wants_jdk { jdk } else { jar }.display());
    Ok(())
}
