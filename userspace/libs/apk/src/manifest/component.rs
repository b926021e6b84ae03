//! The children of `<application>`. Android: `parseActivity`, `parseActivityAlias`,
//! `parseService` and `parseProvider` in `PackageParser`.

use alloc::{collections::BTreeMap, string::String, vec::Vec};

use content::{ActivityInfo, ApplicationInfo, ComponentInfo, ComponentName, LaunchMode};
use content::{ProviderInfo, ServiceInfo, pm::PathPermission};

use super::values::{Parser, bad_attribute, malformed};
use super::{Component, Declared};
use crate::chunk::Value;
use crate::limits::MAX_COMPONENTS;
use crate::xml::{Element, Name};
use crate::{Result, attr};

/// Until this API level, a provider was exported unless it said otherwise.
const JELLY_BEAN_MR1: i32 = 17;

impl Parser<'_> {
    pub fn components(&self, parent: &Element, app: &ApplicationInfo) -> Result<Vec<Component>> {
        let inherited = self.inherited(parent, app)?;
        let mut components: Vec<Component> = Vec::new();
        let mut places = BTreeMap::new();
        for element in &parent.children {
            let tag = element.name.as_str();
            if ![
                "activity",
                "activity-alias",
                "receiver",
                "service",
                "provider",
            ]
            .contains(&tag)
            {
                continue;
            }
            if components.len() == MAX_COMPONENTS {
                let why = format_args!("is one more than the {MAX_COMPONENTS} components allowed");
                return Err(malformed(element, why));
            }
            let filters = self.filters(element)?;
            let exported = !filters.is_empty();
            let common = |parent, exported| self.component(element, parent, exported);
            let declared = match tag {
                "activity" => {
                    let info = common(&inherited, exported)?;
                    Declared::Activity(self.activity(element, info, &inherited)?)
                }
                "activity-alias" => {
                    Declared::Activity(self.alias(element, &components, exported)?)
                }
                "receiver" => {
                    let mut info = ActivityInfo::default();
                    info.component = common(&inherited, exported)?;
                    Declared::Receiver(info)
                }
                "service" => {
                    let mut info = ServiceInfo::default();
                    info.component = common(&inherited, exported)?;
                    info.stop_with_task = self.flag(element, attr::STOP_WITH_TASK, false)?;
                    info.isolated_process = self.optional_flag(element, attr::ISOLATED_PROCESS);
                    info.external_service = self.optional_flag(element, attr::EXTERNAL_SERVICE);
                    Declared::Service(info)
                }
                _ => {
                    let info = common(&inherited, app.target_sdk_version < JELLY_BEAN_MR1)?;
                    Declared::Provider(self.provider(element, info)?)
                }
            };
            let key = (declared.kind(), declared.info().name.class.clone());
            let place = *places.entry(key).or_insert(components.len());
            if let Some(first) = components.get_mut(place) {
                self.warn(
                    element,
                    "this name is declared twice; only the filters add up",
                );
                first.filters.extend(filters);
            } else {
                components.push(Component { declared, filters });
            }
        }
        Ok(components)
    }

    /// What a component has where it says nothing.
    fn inherited(&self, element: &Element, app: &ApplicationInfo) -> Result<ActivityInfo> {
        let mut info = ActivityInfo::default();
        info.label = app.label.clone();
        info.icon = app.icon.clone();
        info.process_name = app.process_name.clone();
        info.permission = self.name(element, attr::PERMISSION)?;
        info.task_affinity = self.affinity(element, &Some(self.package.clone()))?;
        info.allow_task_reparenting = self.flag(element, attr::ALLOW_TASK_REPARENTING, false)?;
        info.translucent = self.is_translucent(element, false);
        Ok(info)
    }

    fn component(
        &self,
        element: &Element,
        parent: &ComponentInfo,
        exported: bool,
    ) -> Result<ComponentInfo> {
        let mut info = ComponentInfo::default();
        let class = self.class(self.required(element, attr::NAME)?);
        // The name is printed in logs and typed in commands.
        if class.contains(|c: char| c.is_whitespace() || c.is_control() || c == '/') {
            return Err(bad_attribute(element, attr::NAME, "is no class name"));
        }
        info.name = ComponentName::new(&self.package, &class);
        let label = self.name(element, attr::LABEL)?;
        info.label = label.unwrap_or_else(|| parent.label.clone());
        info.icon = self.overriding(element, attr::ICON, &parent.icon)?;
        info.process_name = self.process(element, &parent.process_name)?;
        info.permission = self.overriding(element, attr::PERMISSION, &parent.permission)?;
        info.exported = self.flag(element, attr::EXPORTED, exported)?;
        info.enabled = self.flag(element, attr::ENABLED, true)?;
        info.meta_data = self.meta_data(element)?;
        Ok(info)
    }

    fn activity(
        &self,
        element: &Element,
        component: ComponentInfo,
        parent: &ActivityInfo,
    ) -> Result<ActivityInfo> {
        let flag = |attribute| self.flag(element, attribute, false);
        let mut info = ActivityInfo::default();
        info.component = component;
        info.launch_mode = match self.int(element, attr::LAUNCH_MODE)?.unwrap_or(0) {
            0 => LaunchMode::Standard,
            1 => LaunchMode::SingleTop,
            2 => LaunchMode::SingleTask,
            3 => LaunchMode::SingleInstance,
            _ => return Err(bad_attribute(element, attr::LAUNCH_MODE, "Android 9 lacks")),
        };
        info.task_affinity = self.affinity(element, &parent.task_affinity)?;
        let reparents = parent.allow_task_reparenting;
        info.allow_task_reparenting =
            self.flag(element, attr::ALLOW_TASK_REPARENTING, reparents)?;
        info.always_retain_task_state = flag(attr::ALWAYS_RETAIN_TASK_STATE)?;
        info.clear_task_on_launch = flag(attr::CLEAR_TASK_ON_LAUNCH)?;
        info.exclude_from_recents = flag(attr::EXCLUDE_FROM_RECENTS)?;
        info.finish_on_task_launch = flag(attr::FINISH_ON_TASK_LAUNCH)?;
        info.no_history = flag(attr::NO_HISTORY)?;
        info.resume_while_pausing = flag(attr::RESUME_WHILE_PAUSING)?;
        info.document_launch_mode = self
            .optional_int(element, attr::DOCUMENT_LAUNCH_MODE)
            .unwrap_or(0);
        info.max_recents = self.optional_int(element, attr::MAX_RECENTS);
        info.auto_remove_from_recents = self.optional_flag(element, attr::AUTO_REMOVE_FROM_RECENTS);
        info.relinquish_task_identity = self.optional_flag(element, attr::RELINQUISH_TASK_IDENTITY);
        info.state_not_needed = flag(attr::STATE_NOT_NEEDED)?;
        info.translucent = self.is_translucent(element, parent.translucent);
        info.screen_orientation = self
            .int(element, attr::SCREEN_ORIENTATION)?
            .unwrap_or(ActivityInfo::SCREEN_ORIENTATION_UNSPECIFIED);
        info.config_changes = self.int(element, attr::CONFIG_CHANGES)?.unwrap_or(0) as u32;
        Ok(info)
    }

    /// An alias behaves as its target, behind a name, a permission and filters of its own.
    fn alias(
        &self,
        element: &Element,
        earlier: &[Component],
        exported: bool,
    ) -> Result<ActivityInfo> {
        let class = self.class(self.required(element, attr::TARGET_ACTIVITY)?);
        let target = earlier.iter().find_map(|other| match &other.declared {
            Declared::Activity(info) if info.name.class == class => Some(info),
            _ => None,
        });
        let why = format_args!("has the target {class}, but no <activity> above has that name");
        let target = target.ok_or_else(|| malformed(element, why))?;
        let mut info = target.clone();
        info.permission = None;
        info.component = self.component(element, &info.component, exported)?;
        info.process_name = target.process_name.clone();
        info.target_activity = Some(target.real_activity().class);
        Ok(info)
    }

    fn provider(&self, element: &Element, component: ComponentInfo) -> Result<ProviderInfo> {
        let mut info = ProviderInfo::default();
        let authorities = self.required(element, attr::AUTHORITIES)?;
        let authorities = authorities.split(';').map(str::trim);
        let names = authorities.filter(|name| !name.is_empty());
        info.authorities = names.map(String::from).collect();
        let both = &component.permission;
        info.read_permission = self.overriding(element, attr::READ_PERMISSION, both)?;
        info.write_permission = self.overriding(element, attr::WRITE_PERMISSION, both)?;
        for child in element.children_named("grant-uri-permission") {
            let attributes = [attr::PATH, attr::PATH_PREFIX, attr::PATH_PATTERN];
            self.add_patterns(child, attributes, &mut info.uri_permission_patterns)?;
        }
        info.grant_uri_permissions = !info.uri_permission_patterns.is_empty()
            || self.flag(element, attr::GRANT_URI_PERMISSIONS, false)?;
        for child in element.children_named("path-permission") {
            let rule = self.needed_to_install(child, || self.path_permission(child));
            info.path_permissions.extend(rule.flatten());
        }
        info.init_order = self.optional_int(element, attr::INIT_ORDER).unwrap_or(0);
        info.component = component;
        Ok(info)
    }

    fn path_permission(&self, element: &Element) -> Result<Option<PathPermission>> {
        let mut rule = PathPermission::default();
        let both = self.name(element, attr::PERMISSION)?;
        rule.read_permission = self.overriding(element, attr::READ_PERMISSION, &both)?;
        rule.write_permission = self.overriding(element, attr::WRITE_PERMISSION, &both)?;
        let mut patterns = Vec::new();
        let attributes = [attr::PATH, attr::PATH_PREFIX, attr::PATH_PATTERN];
        self.add_patterns(element, attributes, &mut patterns)?;
        // Of several on one element, Android keeps the last in this order.
        rule.path = patterns.pop();
        let has_permission = rule.read_permission.is_some() || rule.write_permission.is_some();
        if rule.path.is_none() || !has_permission {
            let why = "a <path-permission> that lacks a path or a permission is dropped";
            self.warn(element, why);
            return Ok(None);
        }
        Ok(Some(rule))
    }

    fn affinity(&self, element: &Element, inherited: &Option<String>) -> Result<Option<String>> {
        match self.text(element, attr::TASK_AFFINITY)? {
            None => Ok(inherited.clone()),
            Some(name) if name.is_empty() => Ok(None),
            Some(name) => self.compound(element, "the taskAffinity", name).map(Some),
        }
    }

    fn is_translucent(&self, element: &Element, inherited: bool) -> bool {
        match element.get(&Name::Id(attr::THEME.id)) {
            Some(&Value::Reference(theme)) => self.shown.is_translucent(theme),
            _ => inherited,
        }
    }
}
