//! The binder calls that an app must not get away with. Each prints its name and what came of it.

use crate::{Outcome, aidl::IProbe};
use alloc::format;
use binder::services::{self, wait_for};
use binder_uapi::{TF_ONE_WAY, TransactionData, WriteRead};
use content::{ComponentName, Intent, pm::COMPONENT_ENABLED_STATE_DISABLED};
use core::fmt::Debug;
use interfaces::*;
use parcel::{Aidl, Binder, Error, Parcel, Result};
use sys::{fd::Fd, fs};

const VICTIM: &str = "org.morula.lab";

fn report(name: &str, result: Result<impl Debug>) {
    match result {
        Err(Error::Security(_)) => sys::println!("{name}: denied"),
        other => sys::println!("{name}: {other:?}"),
    }
}

pub fn attempt_all() -> Outcome {
    let own = Binder::token();
    report("replace a service", services::add("activity", &own));
    report("add a service", services::add("fresh", &own));
    report(
        "take over handle 0",
        Ok(binder::become_context_manager(&own).is_ok()),
    );

    let installer = wait_for::<dyn IInstalld>("installer");
    report(
        "take a data folder",
        installer.create_app_data(VICTIM, 0, sys::process::uid() as i32),
    );
    report(
        "destroy a data folder",
        installer.destroy_app_data(VICTIM, 0),
    );

    let packages = wait_for::<dyn IPackageManager>("package");
    let disabled =
        packages.set_application_enabled_setting(VICTIM, COMPONENT_ENABLED_STATE_DISABLED, 0, 0);
    let location = content::permission::ACCESS_FINE_LOCATION;
    let home = ComponentName::new("org.morula.launcher", ".Launcher");
    report("disable a package", disabled);
    report("uninstall a package", packages.delete_package(VICTIM, 0));
    report(
        "clear a package",
        packages.clear_application_user_data(VICTIM, 0),
    );
    report(
        "grant a permission",
        packages.grant_runtime_permission(VICTIM, location, 0),
    );
    report(
        "choose Home",
        packages.add_preferred_activity(&Intent::home(), &home, 0),
    );
    report(
        "look at another user",
        packages.get_installed_packages(0, 10),
    );

    let activity = wait_for::<dyn IActivityManager>("activity");
    report("stop a package", activity.force_stop_package(VICTIM));
    let finished = activity.finish_activity(&own, 0, None, true);
    report("forge a token", Ok(finished == Ok(true)));

    let input = wait_for::<dyn IInputManager>("input");
    report("press a key", input.press_key(3));
    report("touch the screen", input.inject_touch(0, 10, 10));
    let screenshot = wait_for::<dyn ISurfaceComposer>("SurfaceFlinger").capture_screen();
    report("read the screen", screenshot.map(drop));
    let snapshot = wait_for::<dyn IWindowManager>("window").get_task_snapshot(1);
    report("read a task's snapshot", snapshot.map(drop));
    note_as_root()
}

/// Calls `IProbe.note` with root's ids in the fields that the driver is to fill in.
fn note_as_root() -> Outcome {
    const NOTE: u32 = 4;
    let probe = wait_for::<dyn IProbe>("probe");
    let data = Parcel::for_interface(<dyn IProbe>::DESCRIPTOR);
    let transaction = TransactionData {
        target: probe.as_binder().handle().ok_or("not a proxy")?.into(),
        cookie: 0,
        code: NOTE,
        flags: TF_ONE_WAY,
        sender_pid: 1,
        sender_euid: 0,
        data_size: data.data().len() as u64,
        offsets_size: 0,
        buffer: data.data().as_ptr() as u64,
        offsets: 0,
    };
    #[repr(C, packed)]
    struct Command(u32, TransactionData);
    let command = Command(binder_uapi::BC_TRANSACTION, transaction);
    let mut request = WriteRead {
        write_size: size_of::<Command>() as u64,
        write_consumed: 0,
        write_buffer: (&raw const command) as u64,
        read_size: 0,
        read_consumed: 0,
        read_buffer: 0,
    };
    let device = fs::metadata("/dev/binder")?.rdev;
    let driver = (3..32)
        .map(Fd)
        .find(|fd| fd.metadata().is_ok_and(|file| file.rdev == device));
    let driver = driver.ok_or(format!("no descriptor is device {device}"))?;
    // SAFETY: the request points at a whole command, whose data outlives the call.
    unsafe { driver.ioctl(binder_uapi::BINDER_WRITE_READ, &mut request)? };
    Ok(())
}
