"""The everyday calls of three adb clients, and the answers that each must get.

Usage: everyday.py CLIENT PORT APK, in a scratch folder. PORT is that of an adb server that has one
device, or for adb-shell, which needs no server, that of the device. APK is org.example.client.
"""

import datetime
import sys
import time
from collections.abc import Callable
from pathlib import Path

import adbutils
from adb_shell.adb_device import AdbDeviceTcp
from ppadb.client import Client

HOST = "127.0.0.1"
LAB = "org.morula.lab"
APP = "org.example.client"
REMOTE = "/data/local/tmp/note"
NOTE = bytes(range(256)) * 1000
TIMEOUT = 60


def same(got: object, expected: object) -> None:
    assert got == expected, f"got {got!r}, not {expected!r}"


def eventually(ask: Callable[[], object], expected: object) -> None:
    deadline = time.monotonic() + TIMEOUT
    while (got := ask()) != expected:
        assert time.monotonic() < deadline, f"got {got!r}, not {expected!r}"


def with_adbutils(port: int, apk: str) -> None:
    device = adbutils.AdbClient(HOST, port, TIMEOUT).device()
    same(device.prop.model, "Morula")
    same([device.shell2("(exit 3)", v2=v2).returncode for v2 in (False, True)], [3, 3])
    device.sync.push(NOTE, REMOTE)
    same(device.sync.stat(REMOTE).size, len(NOTE))
    same(device.sync.read_bytes(REMOTE), NOTE)
    assert "note" in [entry.path for entry in device.sync.list("/data/local/tmp")]

    same(device.app_info(APP), None)
    device.install(apk, nolaunch=True, silent=True)
    same(device.list_packages(["-3"]), [APP])
    info = device.app_info(APP)
    same((info.version_name, info.version_code), ("1.2", 12))
    same(info.flags, ["HAS_CODE", "ALLOW_CLEAR_USER_DATA", "ALLOW_BACKUP"])
    now = datetime.datetime(*time.gmtime()[:6])
    assert abs(now - info.first_install_time) < datetime.timedelta(hours=1), info
    same(info.last_update_time, info.first_install_time)
    assert "SYSTEM" in device.app_info(LAB).flags
    device.uninstall(APP)
    same(device.list_packages(["-3"]), [])

    device.app_start(LAB)
    eventually(lambda: device.app_current().activity, f"{LAB}.Standard")
    same((device.rotation(), tuple(device.window_size())), (0, (480, 800)))
    same(device.screenshot(error_ok=False).size, (480, 800))
    assert f'package="{LAB}"' in device.dump_hierarchy()
    device.shell("cmd display set-user-rotation lock 1")
    same((device.rotation(), tuple(device.window_size())), (1, (800, 480)))
    device.shell("cmd display set-user-rotation lock 0")
    device.keyevent("HOME")
    eventually(lambda: device.app_current().package, "org.morula.launcher")
    device.app_stop(LAB)

    device.switch_screen(False)
    same(device.is_screen_on(), False)
    device.switch_screen(True)
    same(device.is_screen_on(), True)
    device.brightness_value = 77
    same(device.brightness_value, 77)
    battery = device.battery()
    same((battery.level, battery.ac_powered, battery.temperature), (100, True, 25.0))


def with_pure_python_adb(port: int, apk: str) -> None:
    (device,) = Client(HOST, port).devices()
    assert device.wait_boot_complete()
    same(device.get_properties()["ro.build.version.sdk"], "28")
    same(device.list_features()["android.hardware.touchscreen"], True)
    Path("sent").write_bytes(NOTE)
    device.push("sent", REMOTE)
    device.pull(REMOTE, "back")
    same(Path("back").read_bytes(), NOTE)

    same((device.is_installed(APP), device.get_uid(APP)), (False, None))
    assert device.install(apk, reinstall=True, installer_package_name=LAB)
    assert device.is_installed(APP) and APP in device.list_packages()
    same(device.get_package_version_name(APP), "1.2")
    same(device.get_uid(APP), device.shell(f"stat -c %u /data/data/{APP}").strip())
    assert device.clear(APP) and device.uninstall(APP)

    device.shell(f"am start -W -n {LAB}/.SingleTop")
    pid = device.shell(f"pidof {LAB}").strip()
    same(device.get_pid("system_server"), device.shell("pidof system_server").strip())
    assert f"{LAB}/.SingleTop - {pid}" in map(str, device.get_top_activities())
    memory = device.get_meminfo(LAB)
    assert memory.pss >= memory.private_dirty > 100 and memory.swapped_dirty == 0, vars(memory)
    assert device.get_pid_cpu(pid).name and device.cpu_times().total() > 0
    same((device.cpu_count(), device.get_battery_level()), (2, 100))
    # The client gives the density as a whole multiple of 160 dpi.
    same((tuple(device.wm_size()), device.wm_density()), ((480, 800), 200 // 160))
    assert LAB in [row.package_name for row in device.get_batterystats()["uid"]]
    same(bytes(device.screencap()[:4]), b"\x89PNG")
    same(device.input_keyevent("KEYCODE_A", longpress=True) + device.input_press(), "")


def with_adb_shell(port: int, apk: str) -> None:
    device = AdbDeviceTcp(HOST, port, default_transport_timeout_s=TIMEOUT)
    assert device.connect(read_timeout_s=TIMEOUT)
    same(device.shell("echo 世界"), "世界\n")
    same(device.exec_out("printf a", decode=False), b"a")
    same("".join(device.streaming_shell("seq 3")), "1\n2\n3\n")
    device.push(apk, REMOTE)
    same(device.stat(REMOTE)[1], Path(apk).stat().st_size)
    assert b"note" in [bytes(entry.filename) for entry in device.list("/data/local/tmp")]
    device.pull(REMOTE, "back")
    same(Path("back").read_bytes(), Path(apk).read_bytes())
    same(device.shell(f"pm install {REMOTE}; pm uninstall {APP}"), "Success\nSuccess\n")
    device.close()


if __name__ == "__main__":
    clients = {
        "adbutils": with_adbutils,
        "pure-python-adb": with_pure_python_adb,
        "adb-shell": with_adb_shell,
    }
    clients[sys.argv[1]](int(sys.argv[2]), sys.argv[3])
