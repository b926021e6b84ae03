//! From a manifest's elements to the records of a package. Android: `PackageParser`.
//!
//! This is where the defaults are decided: what a component inherits from its `<application>`,
//! and that one with a filter is exported. What means nothing here gets a warning.

mod component;
mod filter;
mod ignored;
mod permissions;
mod values;

use alloc::{format, string::String, vec::Vec};

use content::pm::PLATFORM_PACKAGE;
use content::{ActivityInfo, ApplicationInfo, ComponentInfo, IntentFilter, PackageInfo};
use content::{PermissionGroupInfo, ProviderInfo, ServiceInfo};

use crate::chunk::{Value, u16_at};
use crate::limits::{MAX_PACKAGE_NAME_LENGTH, MAX_RESOURCES_SIZE, MAX_XML_SIZE};
use crate::xml::{self, Element, Name};
use crate::{Apk, Failure, LIBRARY, MANIFEST, RESOURCES, Reason, Result, Source, attr, library};
pub use ignored::{is_android_attribute, is_read_under};
use values::{Parser, check_name, malformed};

/// What a manifest declares. What depends on the install, such as the uid, is left empty.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Package {
    /// All but the components.
    pub info: PackageInfo,
    /// The lowest API level that it runs on.
    pub min_sdk_version: i32,
    /// Its components, in the manifest's order. Their `application` is left empty.
    pub components: Vec<Component>,
    /// The actions that only the system may broadcast. They count only in a system package.
    pub protected_broadcasts: Vec<String>,
    /// The groups of permissions that it declares.
    pub permission_groups: Vec<PermissionGroupInfo>,
    /// The shared libraries that it names.
    pub uses_libraries: Vec<Uses>,
    /// The features of a device that it names.
    pub uses_features: Vec<Uses>,
    /// The test runners that it declares.
    pub instrumentation: Vec<Instrumentation>,
    /// The names of the flags of `<application>` that are set, of those that are only shown.
    pub shown_flags: Vec<&'static str>,
    /// What was dropped, and on which line it stood.
    pub warnings: Vec<(u32, String)>,
    /// Why it must not be installed anew. Where it is installed already, it stays.
    pub refusal: Option<Failure>,
}

/// A `<uses-library>` or a `<uses-feature>`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Uses {
    /// The library or feature.
    pub name: String,
    /// The app cannot do without it.
    pub required: bool,
}

/// An `<instrumentation>`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Instrumentation {
    /// Its class.
    pub name: content::ComponentName,
    /// The package that it tests.
    pub target_package: String,
}

/// A component and its filters.
#[derive(Clone, Debug, PartialEq)]
pub struct Component {
    /// Its record.
    pub declared: Declared,
    /// The intents that it takes.
    pub filters: Vec<Filter>,
}

/// An `<intent-filter>`.
#[derive(Clone, Debug, PartialEq)]
pub struct Filter {
    /// What it matches.
    pub filter: IntentFilter,
    /// What a chooser calls the component when this filter matched.
    pub label: Option<String>,
}

/// The four kinds of component.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[allow(missing_docs)]
pub enum Kind {
    Activity,
    Receiver,
    Service,
    Provider,
}

/// A component's record, by its kind.
#[derive(Clone, Debug, PartialEq)]
#[allow(missing_docs)]
pub enum Declared {
    Activity(ActivityInfo),
    Receiver(ActivityInfo),
    Service(ServiceInfo),
    Provider(ProviderInfo),
}

impl Declared {
    /// Which of the four it is.
    pub fn kind(&self) -> Kind {
        match self {
            Self::Activity(_) => Kind::Activity,
            Self::Receiver(_) => Kind::Receiver,
            Self::Service(_) => Kind::Service,
            Self::Provider(_) => Kind::Provider,
        }
    }

    /// What all four have.
    pub fn info(&self) -> &ComponentInfo {
        match self {
            Self::Activity(info) | Self::Receiver(info) => info,
            Self::Service(info) => info,
            Self::Provider(info) => info,
        }
    }

    /// The same, to fill in.
    pub fn info_mut(&mut self) -> &mut ComponentInfo {
        match self {
            Self::Activity(info) | Self::Receiver(info) => info,
            Self::Service(info) => info,
            Self::Provider(info) => info,
        }
    }
}

impl<S: Source> Apk<S> {
    /// Reads the manifest.
    pub fn parse_package(&self) -> Result<Package> {
        let root = xml::parse(MANIFEST, &self.read_at_most(MANIFEST, MAX_XML_SIZE)?)?;
        let table = self.resource_table()?;
        Parser::new(table.as_deref(), self.follows_target_sdk())?.manifest(&root)
    }

    /// Whether its code is DEX. An APK that has a native app's library too is a native app.
    pub fn is_java(&self) -> bool {
        self.entry(LIBRARY).is_err() && self.entry(crate::CLASSES).is_ok()
    }

    /// Whether the limits that Android ties to `targetSdkVersion` hold for its code. They do for
    /// all Java, and for a native library that opts in.
    pub fn follows_target_sdk(&self) -> bool {
        let read = |start, length| self.read_part(LIBRARY, start, length).ok();
        self.is_java() || library::follows_target_sdk(&read)
    }

    /// Checks that there is code for this machine. With `unpack`, also that all of it is whole.
    pub fn check_library(&self, unpack: bool) -> Result<()> {
        const ET_DYN: u16 = 3;
        const EM_AARCH64: u16 = 183;
        let refuse = |why| Reason::NO_MATCHING_ABIS.because(format_args!("{LIBRARY} {why}"));
        let missing = |_| refuse("is missing, and so is classes.dex");
        self.entry(LIBRARY).map_err(missing)?;
        if !unpack {
            return Ok(());
        }
        let mut header = Vec::new();
        self.stream(LIBRARY, &mut |piece| {
            header.extend(piece.iter().take(20 - header.len()));
        })?;
        let is_ours = header.starts_with(b"\x7fELF\x02\x01")
            && (u16_at(&header, 16), u16_at(&header, 18)) == (Some(ET_DYN), Some(EM_AARCH64));
        if !is_ours {
            return Err(refuse("is no position-independent ELF for arm64"));
        }
        // A larger one is not held in memory for this. The loader checks again in any case.
        let library = self.read_at_most(LIBRARY, 8 << 20).unwrap_or_default();
        library::check_abi_version(&library).map_err(|why| Reason::OLDER_SDK.because(why))
    }

    pub(crate) fn resource_table(&self) -> Result<Option<Vec<u8>>> {
        let read = |_| self.read_at_most(RESOURCES, MAX_RESOURCES_SIZE);
        self.entry(RESOURCES).ok().map(read).transpose()
    }
}

impl Parser<'_> {
    fn manifest(mut self, root: &Element) -> Result<Package> {
        if root.name != "manifest" {
            return Err(malformed(root, "stands where <manifest> should"));
        }
        let mut info = PackageInfo::default();
        info.package_name = package_name(root)?;
        self.package = info.package_name.clone();
        self.needed_to_install(root, || check_is_base(root));
        info.version_code = self.int(root, attr::VERSION_CODE)?.unwrap_or(0);
        info.version_name = self.text(root, attr::VERSION_NAME)?;
        info.shared_user_id = self.name(root, attr::SHARED_USER_ID)?;
        if let Some(name) = &info.shared_user_id {
            let refuse = |why| Reason::BAD_SHARED_USER_ID.because(why).at(root.line);
            check_name("the sharedUserId", name, true).map_err(refuse)?;
        }

        let (mut min_sdk_version, mut target_sdk_version) = (1, 1);
        let mut protected_broadcasts = Vec::new();
        for child in &root.children {
            match child.name.as_str() {
                "uses-sdk" => {
                    min_sdk_version = self.api_level(child, attr::MIN_SDK_VERSION)?.unwrap_or(1);
                    let target = self.api_level(child, attr::TARGET_SDK_VERSION)?;
                    target_sdk_version = target.unwrap_or(min_sdk_version);
                }
                "permission" => info.permissions.push(self.permission(child)?),
                "protected-broadcast" => {
                    protected_broadcasts.push(self.required(child, attr::NAME)?);
                }
                _ => {}
            }
        }
        info.requested_permissions = self.requested_permissions(root, target_sdk_version);
        self.warn_of_ignored(root);

        let mut applications = root.children_named("application");
        let empty = Element::default();
        let element = applications.next().unwrap_or(&empty);
        for extra in applications {
            self.warn(extra, "only the first <application> counts");
        }
        info.application = self.application(element)?;
        info.application.target_sdk_version = target_sdk_version;
        info.application.min_sdk_version = min_sdk_version;
        let groups = root.children_named("permission-group");
        let groups = groups
            .filter_map(|group| self.needed_to_install(group, || self.permission_group(group)));
        Ok(Package {
            permission_groups: groups.collect(),
            uses_libraries: [
                self.uses(element, "uses-library"),
                self.uses(element, "uses-static-library"),
            ]
            .concat(),
            shown_flags: self.shown_flags(element),
            uses_features: self.uses(root, "uses-feature"),
            instrumentation: self.instrumentation(root),
            components: self.components(element, &info.application)?,
            info,
            min_sdk_version,
            protected_broadcasts,
            warnings: self.warnings.into_inner(),
            refusal: self.refusal.into_inner(),
        })
    }

    /// Nothing depends on these, so a bad value counts as the default and refuses no app.
    fn shown_flags(&self, application: &Element) -> Vec<&'static str> {
        let flags = [
            (attr::HAS_CODE, true),
            (attr::ALLOW_TASK_REPARENTING, false),
            (attr::ALLOW_CLEAR_USER_DATA, true),
            (attr::VM_SAFE_MODE, false),
            (attr::ALLOW_BACKUP, true),
            (attr::LARGE_HEAP, false),
        ];
        let set = flags
            .into_iter()
            .filter(|&(flag, default)| self.flag(application, flag, default).unwrap_or(default));
        set.map(|(flag, _)| flag.name).collect()
    }

    fn application(&self, element: &Element) -> Result<ApplicationInfo> {
        let mut info = ApplicationInfo::default();
        info.package_name = self.package.clone();
        info.class_name = self.name(element, attr::NAME)?.map(|name| self.class(name));
        let label = self.name(element, attr::LABEL)?;
        info.label = label.unwrap_or_else(|| self.package.clone());
        info.icon = self.name(element, attr::ICON)?;
        info.process_name = self.process(element, &self.package)?;
        info.native_library = LIBRARY.into();
        info.persistent = self.flag(element, attr::PERSISTENT, false)?;
        info.debuggable = self.flag(element, attr::DEBUGGABLE, false)?;
        info.test_only = self.optional_flag(element, attr::TEST_ONLY);
        info.follows_target_sdk = self.follows_target_sdk;
        info.enabled = self.flag(element, attr::ENABLED, true)?;
        info.meta_data = self.meta_data(element)?;
        Ok(info)
    }

    /// A preview of Android has a name in place of a number, and only that preview takes its apps.
    fn api_level(&self, element: &Element, attribute: attr::Attribute) -> Result<Option<i32>> {
        match self.value(element, attribute)? {
            Some(Value::String(name)) if name.parse::<i32>().is_err() => {
                let why = format_args!(
                    "Requires development platform {name} but this is a release platform."
                );
                Err(Reason::OLDER_SDK.because(why))
            }
            _ => self.int(element, attribute),
        }
    }

    /// One that lacks a name is passed over.
    fn instrumentation(&self, root: &Element) -> Vec<Instrumentation> {
        let read = |element| {
            let class = self.class(self.optional_name(element, attr::NAME)?);
            Some(Instrumentation {
                name: content::ComponentName::new(&self.package, &class),
                target_package: self.optional_name(element, attr::TARGET_PACKAGE)?,
            })
        };
        root.children_named("instrumentation")
            .filter_map(read)
            .collect()
    }

    /// The children called `tag`. One without a name asks for a version of OpenGL.
    fn uses(&self, parent: &Element, tag: &str) -> Vec<Uses> {
        let read = |element| {
            let required = self.optional(element, || self.flag(element, attr::REQUIRED, true))?;
            let name = self.optional_name(element, attr::NAME)?;
            Some(Uses { name, required })
        };
        parent.children_named(tag).filter_map(read).collect()
    }
}

fn package_name(root: &Element) -> Result<String> {
    let refuse = |why| Reason::BAD_PACKAGE_NAME.because(why).at(root.line);
    let Some(Value::String(name)) = root.get(&Name::Plain("package".into())) else {
        return Err(refuse("<manifest> does not specify package".into()));
    };
    if name.len() > MAX_PACKAGE_NAME_LENGTH {
        let limit = MAX_PACKAGE_NAME_LENGTH;
        return Err(refuse(format!("the package name is over {limit} bytes")));
    }
    check_name("the package name", name, name != PLATFORM_PACKAGE).map_err(refuse)?;
    // It also names a folder, which `..` must not.
    if name.split('.').any(str::is_empty) {
        return Err(refuse(format!(
            "the package name {name:?} has an empty part"
        )));
    }
    Ok(name.clone())
}

fn check_is_base(root: &Element) -> Result<()> {
    match root.get(&Name::Plain("split".into())) {
        Some(Value::String(split)) if !split.is_empty() => {
            let why = format_args!("Expected base APK, but found split {split:.80}");
            Err(Reason::BAD_PACKAGE_NAME.because(why).at(root.line))
        }
        _ => Ok(()),
    }
}
