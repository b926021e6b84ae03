//! The `android:` attributes that mean something here, for the parser and the packer alike.
//! Android: `attrs_manifest.xml` gives their formats, and `public.xml` their ids.

/// One attribute.
#[derive(Clone, Copy, Debug)]
pub struct Attribute {
    /// Its name, after `android:`.
    pub name: &'static str,
    /// Its resource id.
    pub id: u32,
    /// What its text may be, besides a reference to a resource.
    pub format: Format,
}

/// Names, and the numbers that they stand for.
pub type Words = &'static [(&'static str, i32)];

/// What an attribute's text is compiled to.
#[derive(Clone, Copy, Debug)]
#[allow(missing_docs)]
pub enum Format {
    String,
    Bool,
    Int,
    Float,
    Color,
    /// Only a reference.
    Reference,
    /// Whichever of the above the text looks like.
    Any,
    /// One of these words.
    Enum(Words),
    /// Any of these words, joined by `|`.
    Flags(Words),
}

macro_rules! attributes {
    ($($constant:ident = $name:literal, $id:literal, $format:expr;)*) => {
        $(
            #[doc = concat!("`android:", $name, "`.")]
            pub const $constant: Attribute = {
                use Format::*;
                Attribute { name: $name, id: $id, format: $format }
            };
        )*

        /// All of them.
        pub const ALL: &[Attribute] = &[$($constant),*];
    };
}

attributes! {
    THEME = "theme", 0x0101_0000, Reference;
    LABEL = "label", 0x0101_0001, String;
    ICON = "icon", 0x0101_0002, Reference;
    NAME = "name", 0x0101_0003, String;
    ALLOW_CLEAR_USER_DATA = "allowClearUserData", 0x0101_0005, Bool;
    PERMISSION = "permission", 0x0101_0006, String;
    READ_PERMISSION = "readPermission", 0x0101_0007, String;
    WRITE_PERMISSION = "writePermission", 0x0101_0008, String;
    PROTECTION_LEVEL = "protectionLevel", 0x0101_0009, Flags(PROTECTION_LEVELS);
    PERMISSION_GROUP = "permissionGroup", 0x0101_000a, String;
    SHARED_USER_ID = "sharedUserId", 0x0101_000b, String;
    HAS_CODE = "hasCode", 0x0101_000c, Bool;
    PERSISTENT = "persistent", 0x0101_000d, Bool;
    ENABLED = "enabled", 0x0101_000e, Bool;
    DEBUGGABLE = "debuggable", 0x0101_000f, Bool;
    EXPORTED = "exported", 0x0101_0010, Bool;
    PROCESS = "process", 0x0101_0011, String;
    TASK_AFFINITY = "taskAffinity", 0x0101_0012, String;
    FINISH_ON_TASK_LAUNCH = "finishOnTaskLaunch", 0x0101_0014, Bool;
    CLEAR_TASK_ON_LAUNCH = "clearTaskOnLaunch", 0x0101_0015, Bool;
    STATE_NOT_NEEDED = "stateNotNeeded", 0x0101_0016, Bool;
    EXCLUDE_FROM_RECENTS = "excludeFromRecents", 0x0101_0017, Bool;
    AUTHORITIES = "authorities", 0x0101_0018, String;
    INIT_ORDER = "initOrder", 0x0101_001a, Int;
    GRANT_URI_PERMISSIONS = "grantUriPermissions", 0x0101_001b, Bool;
    PRIORITY = "priority", 0x0101_001c, Int;
    LAUNCH_MODE = "launchMode", 0x0101_001d, Enum(LAUNCH_MODES);
    SCREEN_ORIENTATION = "screenOrientation", 0x0101_001e, Enum(ORIENTATIONS);
    CONFIG_CHANGES = "configChanges", 0x0101_001f, Flags(CONFIGURATIONS);
    DESCRIPTION = "description", 0x0101_0020, String;
    TARGET_PACKAGE = "targetPackage", 0x0101_0021, String;
    VALUE = "value", 0x0101_0024, Any;
    RESOURCE = "resource", 0x0101_0025, Reference;
    MIME_TYPE = "mimeType", 0x0101_0026, String;
    SCHEME = "scheme", 0x0101_0027, String;
    HOST = "host", 0x0101_0028, String;
    PORT = "port", 0x0101_0029, String;
    PATH = "path", 0x0101_002a, String;
    PATH_PREFIX = "pathPrefix", 0x0101_002b, String;
    PATH_PATTERN = "pathPattern", 0x0101_002c, String;
    WINDOW_IS_FLOATING = "windowIsFloating", 0x0101_0057, Bool;
    WINDOW_IS_TRANSLUCENT = "windowIsTranslucent", 0x0101_0058, Bool;
    TARGET_ACTIVITY = "targetActivity", 0x0101_0202, String;
    ALWAYS_RETAIN_TASK_STATE = "alwaysRetainTaskState", 0x0101_0203, Bool;
    ALLOW_TASK_REPARENTING = "allowTaskReparenting", 0x0101_0204, Bool;
    MIN_SDK_VERSION = "minSdkVersion", 0x0101_020c, Int;
    VERSION_CODE = "versionCode", 0x0101_021b, Int;
    VERSION_NAME = "versionName", 0x0101_021c, String;
    NO_HISTORY = "noHistory", 0x0101_022d, Bool;
    TARGET_SDK_VERSION = "targetSdkVersion", 0x0101_0270, Int;
    MAX_SDK_VERSION = "maxSdkVersion", 0x0101_0271, Int;
    TEST_ONLY = "testOnly", 0x0101_0272, Bool;
    ALLOW_BACKUP = "allowBackup", 0x0101_0280, Bool;
    REQUIRED = "required", 0x0101_028e, Bool;
    VM_SAFE_MODE = "vmSafeMode", 0x0101_02b8, Bool;
    LARGE_HEAP = "largeHeap", 0x0101_035a, Bool;
    STOP_WITH_TASK = "stopWithTask", 0x0101_036a, Bool;
    ISOLATED_PROCESS = "isolatedProcess", 0x0101_03a9, Bool;
    SSP = "ssp", 0x0101_03e3, String;
    SSP_PREFIX = "sspPrefix", 0x0101_03e4, String;
    SSP_PATTERN = "sspPattern", 0x0101_03e5, String;
    VIEWPORT_WIDTH = "viewportWidth", 0x0101_0402, Float;
    VIEWPORT_HEIGHT = "viewportHeight", 0x0101_0403, Float;
    FILL_COLOR = "fillColor", 0x0101_0404, Color;
    PATH_DATA = "pathData", 0x0101_0405, String;
    STROKE_COLOR = "strokeColor", 0x0101_0406, Color;
    STROKE_WIDTH = "strokeWidth", 0x0101_0407, Float;
    DOCUMENT_LAUNCH_MODE = "documentLaunchMode", 0x0101_0445, Enum(DOCUMENT_LAUNCH_MODES);
    MAX_RECENTS = "maxRecents", 0x0101_0446, Int;
    AUTO_REMOVE_FROM_RECENTS = "autoRemoveFromRecents", 0x0101_0447, Bool;
    RELINQUISH_TASK_IDENTITY = "relinquishTaskIdentity", 0x0101_0476, Bool;
    RESUME_WHILE_PAUSING = "resumeWhilePausing", 0x0101_04b2, Bool;
    STROKE_ALPHA = "strokeAlpha", 0x0101_04cb, Float;
    FILL_ALPHA = "fillAlpha", 0x0101_04cc, Float;
    EXTERNAL_SERVICE = "externalService", 0x0101_050e, Bool;
}

#[rustfmt::skip]
const LAUNCH_MODES: Words = &[
    ("standard", 0), ("singleTop", 1), ("singleTask", 2), ("singleInstance", 3),
];

#[rustfmt::skip]
const DOCUMENT_LAUNCH_MODES: Words = &[
    ("none", 0), ("intoExisting", 1), ("always", 2), ("never", 3),
];

#[rustfmt::skip]
const ORIENTATIONS: Words = &[
    ("unspecified", -1), ("landscape", 0), ("portrait", 1), ("user", 2), ("behind", 3),
    ("sensor", 4), ("nosensor", 5), ("sensorLandscape", 6), ("sensorPortrait", 7),
    ("reverseLandscape", 8), ("reversePortrait", 9), ("fullSensor", 10), ("userLandscape", 11),
    ("userPortrait", 12), ("fullUser", 13), ("locked", 14),
];

#[rustfmt::skip]
const CONFIGURATIONS: Words = &[
    ("mcc", 0x1), ("mnc", 0x2), ("locale", 0x4), ("touchscreen", 0x8), ("keyboard", 0x10),
    ("keyboardHidden", 0x20), ("navigation", 0x40), ("orientation", 0x80), ("screenLayout", 0x100),
    ("uiMode", 0x200), ("screenSize", 0x400), ("smallestScreenSize", 0x800), ("density", 0x1000),
    ("layoutDirection", 0x2000), ("colorMode", 0x4000), ("grammaticalGender", 0x8000),
    ("fontWeightAdjustment", 0x1000_0000), ("fontScale", 0x4000_0000),
];

#[rustfmt::skip]
const PROTECTION_LEVELS: Words = &[
    ("normal", 0), ("dangerous", 1), ("signature", 2), ("signatureOrSystem", 3),
    ("privileged", 0x10), ("system", 0x10), ("development", 0x20), ("appop", 0x40), ("pre23", 0x80),
    ("installer", 0x100), ("verifier", 0x200), ("preinstalled", 0x400), ("setup", 0x800),
    ("instant", 0x1000), ("runtime", 0x2000), ("oem", 0x4000), ("vendorPrivileged", 0x8000),
    ("textClassifier", 0x1_0000), ("knownSigner", 0x800_0000),
];
