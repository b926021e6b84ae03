package android.app;

import android.content.Intent;

/** A test tool's say in what starts. The whole activity manager waits for each answer. */
interface IActivityController {
    /** Whether an activity of this package may start. */
    boolean activityStarting(in Intent intent, String packageName);
}
