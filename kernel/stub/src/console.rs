//! The first line on the console. Linux: `earlycon`.

use crate::EARLY_UART;

#[unsafe(link_section = ".stub.constants")]
static GREETING: [u8; 62] = *b"[    0.000000] boot stub: entered at EL?; mapping the kernel\r\n";

/// Prints the greeting, unless the command line says `quiet`.
///
/// # Safety
/// The MMU is off, and `device_tree` is the address of one.
#[inline(always)]
pub unsafe fn greet(device_tree: usize, exception_level: u8) {
    // SAFETY: the caller's promises; the UART's data register is at offset 0, and its flags at
    // 0x18.
    unsafe {
        if is_quiet(Tree(device_tree)) {
            return;
        }
        for &byte in &GREETING {
            let byte = match byte {
                b'?' => b'0' + exception_level,
                _ => byte,
            };
            const TRANSMITTER_FULL: u32 = 1 << 5;
            while ((EARLY_UART + 0x18) as *const u32).read_volatile() & TRANSMITTER_FULL != 0 {}
            core::arch::asm!("str {:w}, [{}]", in(reg) byte as u32, in(reg) EARLY_UART);
        }
    }
}

/// Walks the tree's tokens (Devicetree Specification, 5.4) to the property `bootargs`.
#[inline(always)]
fn is_quiet(tree: Tree) -> bool {
    const BEGIN_NODE: usize = 1;
    const PROPERTY: usize = 3;
    const END: usize = 9;
    const BOOTARGS: u64 = u64::from_be_bytes(*b"bootargs");
    const QUIET: u64 = u64::from_be_bytes(*b"\0\0\0quiet");

    if tree.word(0) != 0xd00d_feed {
        return false;
    }
    let (mut at, names) = (tree.word(8), tree.word(12));
    loop {
        at += 4;
        match tree.word(at - 4) {
            BEGIN_NODE => {
                while tree.number(at, 1) != 0 {
                    at += 1;
                }
                at += 1;
            }
            PROPERTY if tree.number(names + tree.word(at + 4), 8) == BOOTARGS => break,
            PROPERTY => at += 8 + tree.word(at),
            END => return false,
            _ => {}
        }
        at = (at + 3) & !3;
    }
    let (end, mut last_word) = (at + 8 + tree.word(at), 0);
    at += 8;
    while at < end {
        last_word = match tree.number(at, 1) {
            0 | 0x20 if last_word == QUIET => return true,
            0x20 => 0,
            letter => last_word << 8 | letter,
        };
        at += 1;
    }
    false
}

/// The address of a device tree.
#[derive(Clone, Copy)]
struct Tree(usize);

impl Tree {
    /// A big-endian number, read by the byte: with the MMU off, an unaligned access would fault.
    #[inline(always)]
    fn number(self, at: usize, size: usize) -> u64 {
        let (mut value, mut index) = (0, 0);
        while index < size {
            // SAFETY: `greet` was promised a tree, and each offset comes from that tree.
            let byte = unsafe { ((self.0 + at + index) as *const u8).read_volatile() };
            value = value << 8 | byte as u64;
            index += 1;
        }
        value
    }

    #[inline(always)]
    fn word(self, at: usize) -> usize {
        self.number(at, 4) as usize
    }
}
