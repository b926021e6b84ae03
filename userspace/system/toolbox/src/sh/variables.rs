//! The shell's variables, and what expansion needs to know of the shell.

use super::Shell;
use crate::language::{Text, arithmetic, expand, syntax::List};
use alloc::collections::BTreeMap;
use alloc::{format, string::String, string::ToString, vec::Vec};
use sys::{fs, process, time};

#[derive(Clone, Default)]
pub struct Variable {
    pub value: Option<Text>,
    pub is_exported: bool,
    pub is_readonly: bool,
}

#[derive(Default)]
pub struct Variables {
    pub all: BTreeMap<String, Variable>,
    /// For each function that is running, what its `local` variables hide.
    hidden: Vec<Vec<(String, Variable)>>,
}

impl Variables {
    /// The environment, and what a shell sets by itself.
    pub fn inherit() -> Self {
        let mut variables = Self::default();
        let defaults = [("PATH".into(), "/system/bin".into())];
        let folder = ("PWD".into(), fs::current_dir().unwrap_or_default());
        for (name, value) in defaults.into_iter().chain(sys::env::vars()).chain([folder]) {
            let variable = variables.entry(&name);
            variable.value = Some(value.into());
            variable.is_exported = true;
        }
        variables
    }

    pub fn entry(&mut self, name: &str) -> &mut Variable {
        self.all.entry(name.into()).or_default()
    }

    pub fn get(&self, name: &str) -> Option<&str> {
        self.all.get(name)?.value.as_deref()
    }

    pub fn set(&mut self, name: &str, value: Option<String>) -> Result<(), String> {
        *self.value_mut(name)? = value.map(Text::from);
        Ok(())
    }

    /// Sets a variable to `start` and `more`. If `start` is its value, nothing is copied.
    pub fn set_joined(&mut self, name: &str, mut start: Text, more: &str) -> Result<(), String> {
        let value = self.value_mut(name)?;
        // First the variable lets go of its share.
        *value = None;
        start.append(more);
        *value = Some(start);
        Ok(())
    }

    /// Fails if it is read-only.
    pub fn value_mut(&mut self, name: &str) -> Result<&mut Option<Text>, String> {
        match self.entry(name) {
            variable if variable.is_readonly => Err(format!("{name}: is read only")),
            variable => Ok(&mut variable.value),
        }
    }

    /// `NAME=value` for each exported variable.
    pub fn environment(&self) -> Vec<String> {
        let exported = self.all.iter().filter(|(_, variable)| variable.is_exported);
        Vec::from_iter(
            exported.filter_map(|(name, variable)| {
                Some(format!("{name}={}", variable.value.as_deref()?))
            }),
        )
    }

    pub fn begin_scope(&mut self) {
        self.hidden.push(Vec::new());
    }

    /// Has the current scope's end undo all changes to a variable.
    pub fn make_local(&mut self, name: &str) {
        let old = self.entry(name).clone();
        if let Some(hidden) = self.hidden.last_mut() {
            hidden.push((name.into(), old));
        }
    }

    pub fn end_scope(&mut self) {
        self.all
            .extend(self.hidden.pop().into_iter().flatten().rev());
    }
}

impl arithmetic::Variables for Shell {
    fn get(&self, name: &str) -> Option<Text> {
        let special: String = match (name, name.parse::<usize>()) {
            (_, Ok(0)) => self.name.clone(),
            (_, Ok(number)) => self.arguments.as_slice().get(number - 1)?.clone(),
            ("?", _) => self.status.to_string(),
            ("$", _) => self.pid.to_string(),
            ("!", _) => self.jobs.newest?.to_string(),
            ("#", _) => self.arguments.len().to_string(),
            ("-", _) => self.flags.replace('p', ""),
            ("PPID", _) => process::parent_id().to_string(),
            ("USER_ID", _) => process::uid().to_string(),
            ("LINENO", _) => self.place.1.to_string(),
            ("RANDOM", _) => {
                let scrambled =
                    (time::uptime().as_nanos() as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15);
                (scrambled >> 49).to_string()
            }
            ("EPOCHREALTIME", _) => format!("{:.6}", time::since_epoch().as_secs_f64()),
            _ => return self.variables.all.get(name)?.value.clone(),
        };
        Some(special.into())
    }

    fn set(&mut self, name: &str, value: String) -> Result<(), String> {
        self.variables.set(name, Some(value))
    }
}

impl expand::Environment for Shell {
    fn arguments(&self) -> &[String] {
        self.arguments.as_slice()
    }

    fn unset_is_error(&self) -> bool {
        self.has('u')
    }

    fn capture(&mut self, commands: &List) -> expand::Result<String> {
        let output = self.output_of(commands);
        let output = output.map_err(|error| format!("$(...): {error}"))?;
        Ok(String::from_utf8_lossy(&output).replace('\0', ""))
    }

    fn list_folder(&self, path: &str) -> Option<Vec<String>> {
        fs::read_dir(if path.is_empty() { "." } else { path }).ok()
    }
}
