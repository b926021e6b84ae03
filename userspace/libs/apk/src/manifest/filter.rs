//! `<intent-filter>`. Android: `parseIntent` in `PackageParser`.

use alloc::{string::String, vec::Vec};

use content::{Authority, IntentFilter, PatternMatcher};

use super::Filter;
use super::values::{Parser, bad_attribute};
use crate::Result;
use crate::attr::{self, Attribute};
use crate::xml::Element;

impl Parser<'_> {
    pub fn filters(&self, component: &Element) -> Result<Vec<Filter>> {
        let mut filters = Vec::new();
        for element in component.children_named("intent-filter") {
            let mut filter = IntentFilter::default();
            filter.priority = self.int(element, attr::PRIORITY)?.unwrap_or(0);
            for child in &element.children {
                match child.name.as_str() {
                    "action" => filter.actions.push(self.required(child, attr::NAME)?),
                    "category" => filter.categories.push(self.required(child, attr::NAME)?),
                    "data" => self.add_data(child, &mut filter)?,
                    _ => {}
                }
            }
            if filter.actions.is_empty() {
                self.warn(element, "an <intent-filter> with no <action> is dropped");
            } else {
                let label = self.name(element, attr::LABEL)?;
                filters.push(Filter { filter, label });
            }
        }
        Ok(filters)
    }

    /// The attributes of all `<data>` elements pool: which stood together makes no difference.
    fn add_data(&self, data: &Element, filter: &mut IntentFilter) -> Result<()> {
        if let Some(mime_type) = self.text(data, attr::MIME_TYPE)? {
            let halves = mime_type.split_once('/');
            if halves.is_none_or(|(base, subtype)| base.is_empty() || subtype.is_empty()) {
                return Err(bad_attribute(data, attr::MIME_TYPE, "is not TYPE/SUBTYPE"));
            }
            filter.types.push(mime_type);
        }
        filter.schemes.extend(self.text(data, attr::SCHEME)?);
        if let Some(host) = self.text(data, attr::HOST)? {
            let port = self.text(data, attr::PORT)?.map(|port| port.parse());
            let not_a_number = |_| bad_attribute(data, attr::PORT, "is not a number");
            let port = port.transpose().map_err(not_a_number)?;
            filter.authorities.push(Authority { host, port });
        }
        let paths = [attr::PATH, attr::PATH_PREFIX, attr::PATH_PATTERN];
        self.add_patterns(data, paths, &mut filter.paths)?;
        let parts = [attr::SSP, attr::SSP_PREFIX, attr::SSP_PATTERN];
        self.add_patterns(data, parts, &mut filter.scheme_specific_parts)
    }

    /// Reads the attributes for a literal, a prefix and a glob.
    pub fn add_patterns(
        &self,
        element: &Element,
        attributes: [Attribute; 3],
        patterns: &mut Vec<PatternMatcher>,
    ) -> Result<()> {
        use PatternMatcher::{Literal, Prefix, SimpleGlob};
        let kinds: [fn(String) -> PatternMatcher; 3] = [Literal, Prefix, SimpleGlob];
        for (attribute, kind) in attributes.into_iter().zip(kinds) {
            patterns.extend(self.text(element, attribute)?.map(kind));
        }
        Ok(())
    }
}
