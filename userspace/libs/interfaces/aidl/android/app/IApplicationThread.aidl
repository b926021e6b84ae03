package android.app;

import android.app.ResultInfo;
import android.content.ComponentName;
import android.content.IIntentReceiver;
import android.content.Intent;
import android.content.pm.ActivityInfo;
import android.content.pm.ApplicationInfo;
import android.content.pm.ProviderInfo;
import android.content.pm.ServiceInfo;
import android.content.res.Configuration;
import android.os.Bundle;
import com.android.internal.os.IResultReceiver;

/**
 * What system_server says to an app. Every call is one-way, so a stuck app holds up nobody, and
 * the calls arrive in the order sent. The app posts each to its main thread.
 *
 * These are the calls of Android 8 and before. Android 9 wraps the same steps in one
 * scheduleTransaction. New methods go at the end.
 *
 * AOSP: `IApplicationThread.Stub.onTransact`, `ApplicationThreadNative.onTransact` (2.3).
 */
oneway interface IApplicationThread {
    /**
     * Load the app's library, create the providers and answer with publishContentProviders (if
     * there are any), then call Application.onCreate. Always the first call.
     *
     * AOSP: `IApplicationThread.Stub.Proxy.bindApplication`,
     * `ApplicationThreadProxy.bindApplication` (2.3).
     */
    void bindApplication(String processName, in ApplicationInfo info,
            in List<ProviderInfo> providers, in Configuration config);

    /**
     * onCreate, onStart, onRestoreInstanceState (if there is a state), onPostCreate, the results,
     * the new intents, onResume. Then activityIdle is due.
     *
     * With `notResumed` the activity shows behind a translucent one: onPause follows at once, and
     * neither activityPaused nor activityIdle is due.
     *
     * AOSP: `ClientLifecycleManager.scheduleTransaction`,
     * `ApplicationThreadProxy.scheduleLaunchActivity` (2.3). In 9 a transaction also carries each
     * other change, and we have a call for each.
     */
    void scheduleLaunchActivity(IBinder token, in Intent intent, in ActivityInfo info,
            in @nullable Bundle state, in List<ResultInfo> pendingResults,
            in List<Intent> pendingNewIntents, boolean notResumed);

    /**
     * onUserLeaveHint if `userLeaving`, then onPause. Answer with activityPaused.
     *
     * AOSP: `ApplicationThreadProxy.schedulePauseActivity` (2.3).
     */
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

    /** The screen has changed. It comes before any call about that to an activity. */
    void scheduleConfigurationChanged(in Configuration config);

    /** onConfigurationChanged, for an activity whose `configChanges` covers the change. */
    void scheduleActivityConfigurationChanged(IBinder token, in Configuration config);

    /** Service.onCreate. Answer with serviceDoneExecuting. */
    void scheduleCreateService(IBinder token, in ServiceInfo info);

    /** onStartCommand. Answer with serviceDoneExecuting. */
    void scheduleServiceArgs(IBinder token, in @nullable Intent intent, int flags, int startId);

    /** onBind, answered with publishService; or onRebind, answered with serviceDoneExecuting. */
    void scheduleBindService(IBinder token, in Intent intent, boolean rebind);

    /** onUnbind. Answer with unbindFinished. */
    void scheduleUnbindService(IBinder token, in Intent intent);

    /** Service.onDestroy. Answer with serviceDoneExecuting. */
    void scheduleStopService(IBinder token);

    /** Create a receiver of the manifest and call onReceive. Answer with finishReceiver. */
    void scheduleReceiver(in ActivityInfo info, in Broadcast broadcast);

    /**
     * Hands a broadcast to a receiver of this process. Going through here keeps it in order with
     * the other calls.
     */
    void scheduleRegisteredReceiver(IIntentReceiver receiver, in Broadcast broadcast);

    /** Create a provider that bindApplication did not name. Answer with publishContentProviders. */
    void scheduleInstallProvider(in ProviderInfo info);

    /** Panic on the main thread with this message, for `am crash`. */
    void scheduleCrash(String message);

    /** onTaskRemoved. Answer with serviceDoneExecuting and START_TASK_REMOVED_COMPLETE. */
    @HasDefault
    void scheduleTaskRemoved(IBinder token, in Intent rootIntent, int startId);

    /** onTrimMemory, for each application, activity, service and provider. */
    @HasDefault
    void scheduleTrimMemory(int level);

    /** onLowMemory, for the same. */
    @HasDefault
    void scheduleLowMemory();

    /** Service.dump. Send what it wrote to `answer`, under the key `text`. */
    @HasDefault
    void dumpService(IBinder token, in List<String> args, IResultReceiver answer);

    /** ContentProvider.dump, in the same way. */
    @HasDefault
    void dumpProvider(in ComponentName name, in List<String> args, IResultReceiver answer);
}
