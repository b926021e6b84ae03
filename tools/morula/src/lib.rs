//! The host tool: builds images and APKs, and drives QEMU.
