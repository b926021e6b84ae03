//! The one change that is made to a class of the JDK.
//!
//! `Files.readString` and `writeString` ask whether a path's class is in the same module as `Object`,
//! to know if it is the system's. We have no modules, and a `Class.getModule` would make libraries
//! think that we had. To ask whether it has the same class loader gives the same answer.

use crate::classes::Files;

const CLASS: &str = "java/nio/file/Files.class";
const RENAMED: [(&str, &str); 2] = [
    ("getModule", "getClassLoader"),
    ("()Ljava/lang/Module;", "()Ljava/lang/ClassLoader;"),
];

/// A class file refers to its texts by number, so one can be swapped for a longer one.
pub fn ask_for_loaders_instead(files: &mut Files) {
    let Some(class) = files.get_mut(CLASS) else {
        return;
    };
    for (old, new) in RENAMED {
        let old = text_constant(old);
        if let Some(start) = class.windows(old.len()).position(|bytes| bytes == old) {
            class.splice(start..start + old.len(), text_constant(new));
        }
    }
}

/// `CONSTANT_Utf8_info`.
fn text_constant(text: &str) -> Vec<u8> {
    const TAG: u8 = 1;
    [
        &[TAG][..],
        &(text.len() as u16).to_be_bytes(),
        text.as_bytes(),
    ]
    .concat()
}
