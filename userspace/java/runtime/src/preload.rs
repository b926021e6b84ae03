//! Loads and initialises classes in zygote, once, for every app to inherit.
//! Android: `ZygoteInit.preloadClasses`.

use vm::Thread;

/// `list` has a class's name on each line, and comments after `#`. Gives how many it has preloaded.
///
/// Differs from Android, where a class whose initialiser throws ends zygote. Here the boot needs no
/// Java, so that is only logged, as a missing class is.
#[inline(never)]
pub fn preload_classes(thread: &mut Thread, list: &str) -> usize {
    let lines = list.lines().filter_map(|line| line.split('#').next());
    let names = lines.map(str::trim).filter(|name| !name.is_empty());
    let preloaded = names.filter(|name| {
        let outcome = thread.scope(|thread| {
            let class = thread.class_for_name(name, None)?;
            thread.initialize(class)
        });
        let warn =
            |&thrown: &_| log::warn!("Problem preloading {name}: {}", thread.describe(thrown));
        outcome.inspect_err(warn).is_ok()
    });
    preloaded.count()
}
