//! `help`: what to try first, and every command.

use super::{GROUPS, find};
use crate::failure::Outcome;
use alloc::{format, string::String, vec::Vec};

const FIRST_STEPS: &str = "\
Try these first:
  ps                            the process tree: init, zygote and zygote's children
  ui                            what is on the screen, as text
  ui tap Lab                    have the Launcher open an app
  dumpsys activity activities   the tasks and their activities
  service list                  the binder services
  logcat -d -b events           the boot and each launch, as events
  kill $(pidof system_server)   see the framework come back
  cat /init.rc                  what started all this
  poweroff                      end QEMU; so does Ctrl-A, then X

`help COMMAND` tells more of one command.
";

const WIDTH: usize = 78;

pub fn help(names: &[String]) -> Outcome {
    for name in names {
        match find(name) {
            Some(command) if command.usage.is_empty() => {
                outln!(
                    "{name}: {}; `{name} help` lists its commands",
                    command.about
                );
            }
            Some(command) => command.help()?,
            None if crate::sh::builtin_names().any(|builtin| builtin == name) => {
                outln!("{name}: part of the shell, as POSIX describes it");
            }
            None => return Err(format!("no command is called '{name}'").into()),
        }
    }
    if names.is_empty() {
        outln!("{FIRST_STEPS}");
        for (title, commands) in GROUPS {
            paragraph(title, commands.iter().map(|command| command.name).collect())?;
        }
        paragraph("In the shell", crate::sh::builtin_names().collect())?;
    }
    Ok(())
}

fn paragraph(title: &str, names: Vec<&str>) -> Outcome {
    let mut line = format!("{title}:");
    for name in names {
        if line.len() + name.len() > WIDTH {
            outln!("{}", core::mem::replace(&mut line, "   ".into()));
        }
        line = line + " " + name;
    }
    outln!("{line}");
    Ok(())
}
