//! What one APK may ask for. Past any of these, it is refused before the work is done.

/// The size of an APK.
pub const MAX_APK_SIZE: u64 = 64 << 20;
/// The size of one of its files, unpacked.
pub const MAX_UNPACKED_SIZE: usize = 64 << 20;
/// The size of all its DEX files together, unpacked.
pub const MAX_DEX_SIZE: usize = 128 << 20;
/// How many DEX files it has.
pub const MAX_DEX_FILES: usize = 100;
/// The size of its list of files.
pub const MAX_DIRECTORY_SIZE: usize = 1 << 20;
/// The size of a manifest, and of all the text that it refers to.
pub const MAX_XML_SIZE: usize = 1 << 20;
/// How deep its elements may nest.
pub const MAX_XML_DEPTH: usize = 32;
/// The size of `resources.arsc`.
pub const MAX_RESOURCES_SIZE: usize = 8 << 20;
/// How many references or parent styles are followed from one resource.
pub const MAX_REFERENCE_DEPTH: usize = 20;
/// The size of an icon's file.
pub const MAX_ICON_SIZE: usize = 256 << 10;
/// The bytes in a name or a label.
pub const MAX_NAME_LENGTH: usize = 1024;
/// The bytes in a package's name, which also names a folder.
pub const MAX_PACKAGE_NAME_LENGTH: usize = 200;
/// The activities, services, receivers and providers of one package.
pub const MAX_COMPONENTS: usize = 1000;
