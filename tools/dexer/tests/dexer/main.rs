//! What the dexer makes of class files: javac's, and some that are built by hand.
//!
//! That the result also does the same is tested on the VM, with the other programs in `java/`.

mod by_hand;
mod compiled;
mod jars;
mod listing;
