package android.app;

import android.app.ResultInfo;
import android.content.Intent;
import android.content.pm.ActivityInfo;
import android.content.pm.ApplicationInfo;
import android.os.Bundle;

/**
 * What system_server says to an app. Every call is one-way, so a stuck app holds up nobody, and
 * the calls arrive in the order sent. The app posts each to its main thread.
 *
 * These are the calls of Android 8 and before. Android 9 wraps the same steps in one
 * scheduleTransaction. New methods go at the end.
 */
oneway interface IApplicationThread {
    /** Load the app's library and call Application.onCreate. Always the first call. */
    void bindApplication(String processName, in ApplicationInfo info);

    /**
     * onCreate, onStart, onRestoreInstanceState (if there is a state), onPostCreate, the results,
     * the new intents, onResume. Then activityIdle is due.
     *
     * With `notResumed` the activity shows behind a translucent one: onPause follows at once, and
     * neither activityPaused nor activityIdle is due.
     */
    void scheduleLaunchActivity(IBinder token, in Intent intent, in ActivityInfo info,
            in @nullable Bundle state, in List<ResultInfo> pendingResults,
            in List<Intent> pendingNewIntents, boolean notResumed);

    /** onUserLeaveHint if `userLeaving`, then onPause. Answer with activityPaused. */
    void schedulePauseActivity(IBinder token, boolean finished, boolean userLeaving);

    /** onRestart and onStart if it was stopped, then onResume. Then activityIdle is due. */
    void scheduleResumeActivity(IBinder token);

    /**
     * onStop and onSaveInstanceState, in the other order for an app that targets less than API 28.
     * Answer with activityStopped.
     */
    void scheduleStopActivity(IBinder token);

    /** A stopped activity shows again, behind a translucent one: onRestart and onStart. */
    void scheduleWindowVisibility(IBinder token, boolean visible);

    /** onActivityResult for each. A resumed activity is paused before and resumed after. */
    void scheduleSendResult(IBinder token, in List<ResultInfo> results);

    /** onNewIntent for each. A resumed activity is paused before and resumed after. */
    void scheduleNewIntent(IBinder token, in List<Intent> intents);

    /** Whatever is left of onPause, onStop and onDestroy. Answer with activityDestroyed. */
    void scheduleDestroyActivity(IBinder token, boolean finished);

    /**
     * Destroys the instance, saving its state, and launches a new one under the same token, as
     * scheduleLaunchActivity does. Neither activityPaused nor activityDestroyed is due.
     */
    void scheduleRelaunchActivity(IBinder token, boolean notResumed);

    /** A key was pressed; 4 is Back, which calls onBackPressed. Answer with keyEventFinished. */
    void scheduleKeyEvent(IBinder token, int keyCode, int sequence);

    /** Panic on the main thread with this message, for `am crash`. */
    void scheduleCrash(String message);
}
