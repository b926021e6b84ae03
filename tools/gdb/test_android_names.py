"""Looks Android's names up in a small index, with no gdb."""

import unittest

from morula_gdb.android_names import Entry, Index, rust_spelling

NAMES = [
    "ActivityStarter.startActivityMayWait",
    "ActivityStack.completePauseLocked",
    "ActivityManagerService.systemReady",
    "SystemServiceManager.startService",
    "SystemServiceManager.startBootPhase",
    "Process.start",
]
INDEX = Index([Entry(name, "function", "a.rs", "f", 3, None, "") for name in NAMES])


def found(text: str) -> list[str]:
    return [entry.name for entry in INDEX.look_up(text)]


class Names(unittest.TestCase):
    def test_a_name_is_found_however_a_write_up_spells_it(self) -> None:
        for text in [
            "systemReady",
            "ActivityManagerService.systemReady()",
            "AMS#systemReady",
            "ActivityManagerService::systemReady",
            "com.android.server.am.ActivityManagerService.systemReady(Runnable)",
        ]:
            self.assertEqual(found(text), [NAMES[2]], text)
        self.assertEqual(found("SystemServiceManager"), NAMES[3:5])
        self.assertEqual(found("ActivityStack.startActivityMayWait"), NAMES[:1])

    def test_a_users_own_method_is_not_taken_for_androids(self) -> None:
        for text in ["Main.start", "org.example.Process.start", "Main.systemReady", "Ready"]:
            self.assertEqual(found(text), [], text)

    def test_a_method_of_another_service_is_not_taken_for_this_one(self) -> None:
        self.assertEqual(found("AMS.startService"), [])
        self.assertEqual(found("PMS.systemReady"), [])
        self.assertEqual(INDEX.method_of_androids("AMS.startService"), "startService")
        self.assertIsNone(INDEX.method_of_androids("Main.run"))

    def test_near_names_are_suggested(self) -> None:
        self.assertEqual(INDEX.near("startActivityMaywait"), NAMES[:1])
        self.assertEqual(INDEX.near("completePause"), NAMES[1:2])
        self.assertEqual(INDEX.near("ActivityStack.completePauseLock"), NAMES[1:2])
        self.assertEqual(INDEX.near("nothingLikeIt"), [])

    def test_a_method_has_a_spelling_in_rust(self) -> None:
        self.assertEqual(rust_spelling("finishActivityLocked"), "finish_activity")
        self.assertEqual(rust_spelling("IActivityManager"), "i_activity_manager")


if __name__ == "__main__":
    unittest.main()
