package android.app;

import android.app.IApplicationThread;
import android.app.RunningTaskInfo;
import android.content.Intent;
import android.os.Bundle;

/**
 * The service `activity`: what an app says to system_server.
 *
 * An activity is named by the token that came with scheduleLaunchActivity. A token counts only
 * in the process that it was sent to. New methods go at the end.
 */
interface IActivityManager {
    /** A new process says that it is ready. `startSeq` is the `seq=N` of its arguments. */
    void attachApplication(IApplicationThread thread, long startSeq);

    /**
     * Starts an activity, and returns one of Android's START_* codes: 0 started, 2 task brought
     * to the front, 3 delivered to the top, -91 not resolved, -92 no such class, -93 both
     * forwarding and asking for a result.
     *
     * `resultTo` is the calling activity, if there is one. It gets a result if `requestCode` is
     * not negative. Starting another app's private activity throws a SecurityException.
     */
    int startActivity(in Intent intent, @nullable IBinder resultTo, int requestCode);

    /** Finishes an activity, or with `finishTask` its whole task. False if it was finishing. */
    boolean finishActivity(IBinder token, int resultCode, in @nullable Intent resultData,
            boolean finishTask);

    /** The main thread has run out of messages since this activity's onResume. */
    oneway void activityIdle(IBinder token);

    /** The answer to schedulePauseActivity. */
    void activityPaused(IBinder token);

    /** The answer to scheduleStopActivity, with what onSaveInstanceState saved. */
    void activityStopped(IBinder token, in @nullable Bundle state);

    /** The answer to scheduleDestroyActivity. */
    void activityDestroyed(IBinder token);

    /** The activity has shown its views, for the first time since it was launched or restarted. */
    void activityDrawn(IBinder token);

    /** The answer to scheduleKeyEvent. */
    void keyEventFinished(int sequence);

    /** The calling process has panicked. It is killed, and the call may not return. */
    void handleApplicationCrash(String message, String file, int line);

    /** The id of an activity's task, or -1. */
    int getTaskForActivity(IBinder token);

    /** The package that will get this activity's result. */
    @nullable String getCallingPackage(IBinder token);

    /** Sends an activity's task behind the others. Unless `nonRoot`, only its root may. */
    boolean moveActivityTaskToBack(IBinder token, boolean nonRoot);

    /** Destroys an activity and makes it anew from its saved state. */
    void requestActivityRelaunch(IBinder token);

    /** The tasks, front first. Without REAL_GET_TASKS, only the caller's own and Home's. */
    List<RunningTaskInfo> getTasks(int maxCount);

    /** Needs REORDER_TASKS. */
    void moveTaskToFront(int taskId);

    /** Finishes all of a task's activities. Needs REMOVE_TASKS. */
    boolean removeTask(int taskId);

    /** Kills a package's processes and removes its activities. Needs FORCE_STOP_PACKAGES. */
    void forceStopPackage(String packageName);
}
