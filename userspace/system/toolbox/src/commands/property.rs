//! `getprop` and `setprop`, and the commands that only set a property for init to act on.

use crate::failure::{About, Failure, Outcome};
use crate::options::{Options, exactly};
use alloc::{format, string::String, vec::Vec};

/// What `start` starts when no service is named, in this order.
const FRAMEWORK: [&str; 2] = ["surfaceflinger", "zygote"];

pub fn getprop(arguments: &[String]) -> Outcome {
    match arguments {
        [] => {
            for (name, value) in properties::list() {
                outln!("[{name}]: [{value}]");
            }
        }
        [name] => outln!("{}", properties::get(name).unwrap_or_default()),
        [name, default] => outln!("{}", properties::get(name).as_ref().unwrap_or(default)),
        _ => return Err(Failure::usage("too many arguments")),
    }
    Ok(())
}

pub fn setprop(arguments: &[String]) -> Outcome {
    let [name, value] = exactly(arguments)?;
    properties::set(name, value).about(format_args!("failed to set '{name}' to '{value}'"))
}

pub fn start(arguments: &[String]) -> Outcome {
    control("ctl.start", services(arguments).into_iter())
}

pub fn stop(arguments: &[String]) -> Outcome {
    control("ctl.stop", services(arguments).into_iter().rev())
}

fn services(arguments: &[String]) -> Vec<&str> {
    let has_run = |name: &&str| properties::get(&format!("init.svc.{name}")).is_some();
    match arguments {
        [] => FRAMEWORK.into_iter().filter(has_run).collect(),
        named => named.iter().map(String::as_str).collect(),
    }
}

fn control<'a>(property: &str, mut services: impl Iterator<Item = &'a str>) -> Outcome {
    services.try_for_each(|service| properties::set(property, service).about(service))
}

pub fn reboot(arguments: &[String]) -> Outcome {
    let options = Options::parse(arguments, "p")?;
    let action = if options.has("p") {
        "shutdown"
    } else {
        "reboot"
    };
    let reason = options.operands.first().unwrap_or(&"shell");
    Ok(properties::set(
        "sys.powerctl",
        &format!("{action},{reason}"),
    )?)
}

pub fn poweroff(arguments: &[String]) -> Outcome {
    let [] = exactly(arguments)?;
    Ok(properties::set("sys.powerctl", "shutdown,shell")?)
}
