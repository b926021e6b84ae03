package android.app;

import android.content.Intent;

/** A test tool's say in what starts and fails. The whole activity manager waits for each answer. */
interface IActivityController {
    /** Whether an activity of this package may start. */
    boolean activityStarting(in Intent intent, String packageName);

    /** A process has crashed. False has it killed at once, with no dialog. */
    @HasDefault
    boolean appCrashed(String processName, int pid, String message);

    /** A process does not respond. 0 shows the dialog, 1 goes on waiting, and -1 kills it. */
    @HasDefault
    int appNotResponding(String processName, int pid, String reason);
}
