//! Warns of what a manifest says in vain: what Android 9 acts on and Morula does not, and what
//! stands where Android would not look for it either.

use alloc::collections::BTreeSet;

use super::values::Parser;
use crate::xml::{Element, Name};

/// The elements that count, by their parents.
const CHILDREN: [(&str, &str); 6] = [
    (
        "manifest",
        "application eat-comment permission permission-group protected-broadcast uses-feature \
         uses-permission uses-permission-sdk-23 uses-permission-sdk-m uses-sdk",
    ),
    (
        "application",
        "activity activity-alias meta-data provider receiver service uses-library \
         uses-static-library",
    ),
    (
        "activity activity-alias receiver service",
        "intent-filter meta-data",
    ),
    (
        "provider",
        "grant-uri-permission intent-filter meta-data path-permission",
    ),
    ("intent-filter", "action category data"),
    ("permission permission-group", "meta-data"),
];

/// Android 9's other elements.
const ELEMENTS: &str = "adopt-permissions compatible-screens feature-group instrumentation \
    key-sets layout library original-package overlay permission-tree preferred restrict-update \
    static-library supports-gl-texture supports-input supports-screens uses-configuration \
    uses-gl-texture uses-package uses-split";

/// The attributes that Android 9 reads from the elements that count, and that change nothing here.
/// [`crate::attr`] has only those that `dumpsys package` shows. Each has the lower half of its id.
#[rustfmt::skip]
const ATTRIBUTES: &[(&str, u32)] = &[
    ("allowBackup", 0x280), ("allowClearUserData", 0x005), ("allowEmbedded", 0x3f5),
    ("appCategory", 0x545), ("appComponentFactory", 0x57a), ("autoVerify", 0x4ee),
    ("backupAgent", 0x27f), ("backupInForeground", 0x51a), ("banner", 0x3f2),
    ("cantSaveState", 0x56e), ("classLoader", 0x56b), ("colorMode", 0x54a),
    ("defaultToDeviceProtectedStorage", 0x504), ("directBootAware", 0x505), ("enableVrMode", 0x525),
    ("extractNativeLibs", 0x4ea), ("finishOnCloseSystemDialogs", 0x2a7),
    ("fullBackupContent", 0x4eb), ("fullBackupOnly", 0x473), ("glEsVersion", 0x281),
    ("hardwareAccelerated", 0x2d3), ("immersive", 0x2c0), ("installLocation", 0x2b7),
    ("isGame", 0x3f4), ("isolatedSplits", 0x54b), ("killAfterRestore", 0x29c), ("largeHeap", 0x35a),
    ("lockTaskMode", 0x4ed), ("logo", 0x2be), ("manageSpaceActivity", 0x004),
    ("maxAspectRatio", 0x560), ("multiArch", 0x48e), ("multiprocess", 0x013),
    ("networkSecurityConfig", 0x527), ("order", 0x1ea), ("parentActivityName", 0x3a7),
    ("permissionFlags", 0x3c7), ("permissionGroupFlags", 0x3c5), ("persistableMode", 0x42d),
    ("persistentWhenFeatureAvailable", 0x563), ("recreateOnConfigChanges", 0x547),
    ("requiredAccountType", 0x3d6), ("requiredFeature", 0x554), ("requiredForAllUsers", 0x3d0),
    ("requiredNotFeature", 0x555), ("resizeableActivity", 0x4f6), ("restoreAnyVersion", 0x2ba),
    ("restrictedAccountType", 0x3d5), ("revisionCode", 0x4d5), ("rotationAnimation", 0x53a),
    ("roundIcon", 0x52c), ("sharedUserLabel", 0x261), ("showForAllUsers", 0x4ef),
    ("showOnLockScreen", 0x3c9), ("showWhenLocked", 0x569), ("singleUser", 0x3bf),
    ("splitName", 0x549), ("supportsPictureInPicture", 0x4f7), ("supportsRtl", 0x3af),
    ("syncable", 0x019), ("targetSandboxVersion", 0x54c), ("turnScreenOn", 0x56a),
    ("uiOptions", 0x398), ("usesCleartextTraffic", 0x4ec), ("versionCodeMajor", 0x576),
    ("visibleToInstantApps", 0x531), ("vmSafeMode", 0x2b8), ("windowSoftInputMode", 0x22b),
];

/// Whether Android 9 reads an `android:` attribute of this name, which has no effect here.
pub fn is_android_attribute(name: &str) -> bool {
    ATTRIBUTES.iter().any(|row| row.0 == name)
}

/// Whether an element counts where it stands.
pub fn is_read_under(parent: &str, tag: &str) -> bool {
    CHILDREN
        .iter()
        .any(|row| has(row.0, parent) && has(row.1, tag))
}

fn has(list: &str, word: &str) -> bool {
    list.split(' ').any(|own| own == word)
}

impl Parser<'_> {
    pub fn warn_of_ignored(&self, root: &Element) {
        self.visit(root, &mut BTreeSet::new());
    }

    /// An attribute is `told` of only where it first stands.
    fn visit(&self, element: &Element, told: &mut BTreeSet<&'static str>) {
        for (name, _) in &element.attributes {
            if let Name::Id(id) = name
                && let Some((name, _)) = ATTRIBUTES.iter().find(|row| 0x0101_0000 | row.1 == *id)
                && told.insert(name)
            {
                self.warn(
                    element,
                    format_args!("android:{name} has no effect on Morula"),
                );
            }
        }
        let parent = &element.name;
        for child in &element.children {
            let tag = &child.name;
            if is_read_under(parent, tag) {
                self.visit(child, told);
            } else if has(ELEMENTS, tag) {
                self.warn(child, format_args!("<{tag}> has no effect on Morula"));
            } else {
                self.warn(
                    child,
                    format_args!("Unknown element under <{parent}>: {tag:.80}"),
                );
            }
        }
    }
}
