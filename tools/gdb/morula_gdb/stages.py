"""The places that `morula to` runs to."""

from __future__ import annotations

from dataclasses import dataclass


@dataclass(frozen=True)
class Stage:
    """A function, and two lines on what happens from there."""

    function: str
    file: str
    story: str
    # For a stage that comes only once: how many threads there are at most, until it is over.
    threads_until_over: int | None = None


STAGES = {
    "stub": Stage(
        "stub_main",
        "stub/src/lib.rs",
        "The boot loader has jumped into Image, with the MMU off.\n"
        "The stub prints a line, builds the first page tables, and jumps to the kernel.",
        0,
    ),
    "kernel": Stage(
        "start_kernel",
        "kernel/src/boot.rs",
        "The MMU is on, and the device tree has been read.\n"
        "The kernel starts the other CPUs, unpacks the initrd as /, and runs /init.",
        0,
    ),
    "init": Stage(
        "main",
        "init/src/lib.rs",
        "This is pid 1, the only program that the kernel starts.\n"
        "It reads /init.rc, and starts logd, servicemanager, zygote and the shell.",
        1,
    ),
    "zygote": Stage(
        "app_main",
        "zygote/src/main.rs",
        "init has started app_process64, which becomes zygote.\n"
        "It preloads the app runtime, forks system_server, and then waits to fork apps.",
    ),
    "system_server": Stage(
        "run",
        "system_server/src/lib.rs",
        "This is zygote's first child: no exec, only a new uid.\n"
        "It starts the services, scans the packages, and tells the activity manager to go on.",
    ),
    "home": Stage(
        "start_home_activity",
        "activities/home.rs",
        "The activity manager has looked for an activity to resume, and found none.\n"
        "It resolves MAIN + HOME to the Launcher, and asks zygote for a process.",
    ),
    "attach": Stage(
        "attach_application",
        "am/binder_api.rs",
        "A new app reports to system_server, and waits in this call: try `morula bt`.\n"
        "The activity manager tells it which package it is, and what to launch.",
    ),
    "launcher": Stage(
        "on_create",
        "launcher/src/launcher.rs",
        "Home is an ordinary app, and this is its first activity's first callback.\n"
        "It asks over binder for all that can be launched, and draws that.",
    ),
}
