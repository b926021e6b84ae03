package android.app;

import android.content.ComponentName;
import android.content.IIntentReceiver;
import android.content.IIntentSender;
import android.content.Intent;
import android.content.IntentFilter;
import android.content.res.Configuration;
import android.net.Uri;
import android.os.Bundle;

/**
 * The service `activity`: what an app says to system_server.
 *
 * An activity or a service is named by the token that came with its launch. A token counts only
 * in the process that it was sent to. Everything happens as the caller's own user.
 * New methods go at the end.
 *
 * AOSP: `IActivityManager.Stub.onTransact`, `ActivityManagerNative.onTransact` (2.3).
 */
interface IActivityManager {
    /** The activity has been put on top of a task. */
    const int START_SUCCESS = 0;
    /** From startActivityIfNeeded: the caller itself would have got the intent. */
    const int START_RETURN_INTENT_TO_CALLER = 1;
    /** Nothing was started, but a task came to the front. */
    const int START_TASK_TO_FRONT = 2;
    /** Nothing was started, and the task was in front already. */
    const int START_DELIVERED_TO_TOP = 3;
    /** The user has just pressed Home, so a start from the background waits up to 5 seconds. */
    const int START_SWITCHES_CANCELED = 100;
    /** Another task is locked to the screen. */
    const int START_RETURN_LOCK_TASK_MODE_VIOLATION = 101;
    /** No activity takes the intent. */
    const int START_INTENT_NOT_RESOLVED = -91;
    /** The component that the intent names does not exist. */
    const int START_CLASS_NOT_FOUND = -92;
    /** FORWARD_RESULT cannot go with a request code. */
    const int START_FORWARD_AND_REQUEST_CONFLICT = -93;
    /** The caller is a process that the activity manager does not know. */
    const int START_PERMISSION_DENIED = -94;
    /** The pending intent is not one for an activity. */
    const int START_NOT_ACTIVITY = -95;
    /** The pending intent has been cancelled. */
    const int START_CANCELED = -96;

    /** The result of an activity that set none. */
    const int RESULT_CANCELED = 0;
    /** The usual result of success. */
    const int RESULT_OK = -1;

    /** For bindService: create the service, and keep it for as long as the binding lasts. */
    const int BIND_AUTO_CREATE = 0x1;
    /** For bindService: the service's process stays in the background, though it is kept alive. */
    const int BIND_NOT_FOREGROUND = 0x4;
    /** For bindService: when memory is short, the client is killed before the service. */
    const int BIND_ABOVE_CLIENT = 0x8;
    /** For bindService: the binding counts for no more than a start of the service would. */
    const int BIND_ALLOW_OOM_MANAGEMENT = 0x10;
    /** For bindService: the service's process gains no importance from this client. */
    const int BIND_WAIVE_PRIORITY = 0x20;
    /** For bindService: a client in the foreground lifts the service there, and not to visible. */
    const int BIND_IMPORTANT = 0x40;
    /** For bindService: the service is in the foreground while the activity that bound it shows. */
    const int BIND_ADJUST_WITH_ACTIVITY = 0x80;
    /** For bindService: an `externalService` runs in an isolated process of the caller's own. */
    const int BIND_EXTERNAL_SERVICE = 0x80000000;

    /** For setServiceForeground: the notification is taken away. */
    const int STOP_FOREGROUND_REMOVE = 1;
    /** For setServiceForeground: the notification stays, even after the service has ended. */
    const int STOP_FOREGROUND_DETACH = 2;

    /** To onTrimMemory: the process runs, and memory is beginning to be short. */
    const int TRIM_MEMORY_RUNNING_MODERATE = 5;
    /** To onTrimMemory: the process runs, and memory is short. */
    const int TRIM_MEMORY_RUNNING_LOW = 10;
    /** To onTrimMemory: the process runs, and hardly a cached process is left to kill. */
    const int TRIM_MEMORY_RUNNING_CRITICAL = 15;
    /** To onTrimMemory: none of the process's activities shows any more. */
    const int TRIM_MEMORY_UI_HIDDEN = 20;
    /** To onTrimMemory: memory is short, and the process is in the background. */
    const int TRIM_MEMORY_BACKGROUND = 40;
    /** To onTrimMemory: the same, and more urgently. */
    const int TRIM_MEMORY_MODERATE = 60;
    /** To onTrimMemory: the process may be killed next. */
    const int TRIM_MEMORY_COMPLETE = 80;

    /** From onStartCommand: after a death, create the service again, but do not start it. */
    const int START_STICKY_COMPATIBILITY = 0;
    /** From onStartCommand: after a death, create the service again and start it with no intent. */
    const int START_STICKY = 1;
    /** From onStartCommand: after a death, leave the service stopped. */
    const int START_NOT_STICKY = 2;
    /** From onStartCommand: after a death, deliver the intent again unless stopSelf named it. */
    const int START_REDELIVER_INTENT = 3;
    /** For serviceDoneExecuting: onTaskRemoved has returned. */
    const int START_TASK_REMOVED_COMPLETE = 1000;
    /** To onStartCommand: this intent was delivered before, and kept by START_REDELIVER_INTENT. */
    const int START_FLAG_REDELIVERY = 1;
    /** To onStartCommand: the process died before onStartCommand returned for this intent. */
    const int START_FLAG_RETRY = 2;

    /** A pending intent that sends a broadcast. */
    const int INTENT_SENDER_BROADCAST = 1;
    /** A pending intent that starts an activity. */
    const int INTENT_SENDER_ACTIVITY = 2;
    /** A pending intent that starts a service. */
    const int INTENT_SENDER_SERVICE = 4;
    /** A pending intent that starts a service as startForegroundService does. */
    const int INTENT_SENDER_FOREGROUND_SERVICE = 5;
    /** The pending intent can be sent once. */
    const int FLAG_ONE_SHOT = 0x40000000;
    /** Only find a pending intent that exists. */
    const int FLAG_NO_CREATE = 0x20000000;
    /** Cancel the pending intent that exists, and make a new one. */
    const int FLAG_CANCEL_CURRENT = 0x10000000;
    /** Keep the pending intent that exists, with the new extras. */
    const int FLAG_UPDATE_CURRENT = 0x08000000;
    /** The sender may fill nothing in. */
    const int FLAG_IMMUTABLE = 0x04000000;

    /**
     * A new process says that it is ready. `startSeq` is the `seq=N` of its arguments.
     *
     * AOSP: `IActivityManager.Stub.Proxy.attachApplication`,
     * `ActivityManagerProxy.attachApplication` (2.3).
     */
    void attachApplication(IApplicationThread thread, long startSeq);

    /** The calling process has panicked. It is killed, and the call may not return. */
    void handleApplicationCrash(String message, String file, int line);

    /**
     * Starts an activity, and returns one of the first START_* codes.
     *
     * `resultTo` is the calling activity, if there is one. It gets a result if `requestCode` is
     * not negative. Starting another app's private activity throws a SecurityException.
     *
     * AOSP: `IActivityManager.Stub.Proxy.startActivity`,
     * `ActivityManagerProxy.startActivity` (2.3).
     */
    int startActivity(in Intent intent, @nullable IBinder resultTo, int requestCode);

    /** Finishes an activity. With `finishTask`, a root removes its task. False if it was finishing. */
    boolean finishActivity(IBinder token, int resultCode, in @nullable Intent resultData,
            boolean finishTask);

    /**
     * The main thread has run out of messages since this activity's onResume.
     *
     * AOSP: `IActivityManager.Stub.Proxy.activityIdle`, `ActivityManagerProxy.activityIdle` (2.3).
     */
    void activityIdle(IBinder token);

    /**
     * The answer to schedulePauseActivity.
     *
     * AOSP: `IActivityManager.Stub.Proxy.activityPaused`,
     * `ActivityManagerProxy.activityPaused` (2.3).
     */
    void activityPaused(IBinder token);

    /** The answer to scheduleStopActivity, with what onSaveInstanceState saved. */
    void activityStopped(IBinder token, in @nullable Bundle state);

    /** The answer to scheduleDestroyActivity. */
    void activityDestroyed(IBinder token);

    /** The id of an activity's task, or -1. */
    int getTaskForActivity(IBinder token);

    /** The package that will get this activity's result. */
    @nullable String getCallingPackage(IBinder token);

    /** Sends an activity's task behind the others. Unless `nonRoot`, only its root may. */
    boolean moveActivityTaskToBack(IBinder token, boolean nonRoot);

    /** Destroys an activity and makes it anew from its saved state. */
    void requestActivityRelaunch(IBinder token);

    /** Replaces what the manifest gave as the activity's `screenOrientation`. */
    void setRequestedOrientation(IBinder token, int orientation);

    /**
     * For the chooser, whose token this is: starts an activity as whoever started the chooser.
     * Only the system's uid may.
     */
    int startActivityAsCaller(in Intent intent, IBinder token);

    /** The tasks, front first. Without REAL_GET_TASKS, only the caller's own and Home's. */
    List<RunningTaskInfo> getTasks(int maxCount);

    /** Needs REORDER_TASKS. */
    void moveTaskToFront(int taskId);

    /** Finishes a task's activities, and kills its app unless that is in use. Needs REMOVE_TASKS. */
    boolean removeTask(int taskId);

    /** Tells the listener of each change to what getTasks answers, until its process dies. */
    void registerTaskStackListener(ITaskStackListener listener);

    /** Starts a service, and names it. Null if there is none. */
    @nullable ComponentName startService(in Intent service);

    /** Undoes startService. False if there is no such service running. */
    boolean stopService(in Intent service);

    /** Service.stopSelf. With a `startId` of 0 or more, it stops only if that is the latest. */
    boolean stopServiceToken(IBinder token, int startId);

    /**
     * Binds to a service. False if there is none. The binding ends with unbindService, with the
     * caller's process, or with the activity of `activityToken`.
     */
    boolean bindService(@nullable IBinder activityToken, in Intent service,
            IServiceConnection connection, int flags);

    /** Ends each binding that was made with this connection. False if there was none. */
    boolean unbindService(IServiceConnection connection);

    /** The answer to scheduleBindService, with what onBind returned. */
    void publishService(IBinder token, in Intent intent, @nullable IBinder service);

    /** The answer to scheduleUnbindService, with what onUnbind returned. */
    void unbindFinished(IBinder token, in Intent intent, boolean doRebind);

    /**
     * The answer to the other calls to a service. For scheduleServiceArgs it has the `startId` and
     * what onStartCommand returned; for the rest both are 0.
     */
    void serviceDoneExecuting(IBinder token, int startId, int result);

    /**
     * Sends matching broadcasts to `receiver`, if their sender holds `permission`. Sticky
     * broadcasts that match are delivered, and the first is also returned. With no receiver, that
     * is all that happens.
     */
    @nullable Intent registerReceiver(@nullable IIntentReceiver receiver, in IntentFilter filter,
            @nullable String permission);

    /** Forgets all of a receiver's filters. */
    void unregisterReceiver(IIntentReceiver receiver);

    /**
     * Sends a broadcast to the receivers that hold `permission`. An ordered one goes to them one at
     * a time, carrying `result` along, and at last to `resultTo`, which owes no answer.
     */
    void broadcastIntent(in Intent intent, @nullable IIntentReceiver resultTo,
            in BroadcastResult result, @nullable String permission, boolean ordered);

    /** The answer to a broadcast that came with a token. */
    void finishReceiver(IBinder token, in BroadcastResult result, boolean abort);

    /**
     * Finds the provider of an authority, and waits for its process if that must start. Null if
     * there is none. The provider's process is as important as the caller's until
     * removeContentProvider, once for each time that it was got.
     */
    @nullable ContentProviderHolder getContentProvider(String authority);

    /** Undoes one getContentProvider. */
    void removeContentProvider(String authority);

    /** The answer to the providers of bindApplication and scheduleInstallProvider. */
    void publishContentProviders(in List<ContentProviderHolder> providers);

    /**
     * For a provider: whether `uid` may use `uri` as the FLAG_GRANT_*_URI_PERMISSION bits of
     * `mode` say, by being the provider's own, by holding its permission, or by a grant.
     */
    boolean checkUriPermission(in Uri uri, int uid, int mode);

    /** Lets a package use a URI that the caller may use, until it is revoked or the next boot. */
    void grantUriPermission(String toPackage, in Uri uri, int mode);

    /** Takes back the grants of a URI, and of all below it. Only its provider's uid may. */
    void revokeUriPermission(in Uri uri, int mode);

    /**
     * Makes or finds a pending intent: whoever holds it can send `intent` as the caller. `kind` is
     * an INTENT_SENDER_*, and `flags` are FLAG_*. Null only with FLAG_NO_CREATE.
     */
    @nullable IIntentSender getIntentSender(int kind, int requestCode, in Intent intent, int flags);

    /** Only the uid that made it may. */
    void cancelIntentSender(IIntentSender sender);

    /** The package that made a pending intent, if it is a real one. */
    @nullable String getPackageForIntentSender(IIntentSender sender);

    /** The screen as activities now see it. */
    Configuration getConfiguration();

    /** The processes, most recently used first. Without REAL_GET_TASKS, only the caller's own. */
    List<RunningAppProcessInfo> getRunningAppProcesses();

    /** Kills a package's processes and removes its components. Needs FORCE_STOP_PACKAGES. */
    void forceStopPackage(String packageName);

    /** Kills those of a package's processes that are safe to. Needs KILL_BACKGROUND_PROCESSES. */
    void killBackgroundProcesses(String packageName);

    /** The user in front. */
    int getCurrentUserId();

    /** Brings another user to the front. False if there is none. Needs MANAGE_USERS. */
    boolean switchUser(int userId);

    /** Like startActivity, unless the caller itself would get the intent through onNewIntent. */
    int startActivityIfNeeded(in Intent intent, IBinder resultTo, int requestCode);

    /** Starts a pending intent's activity as the app that made it, in the caller's task. */
    int startActivityIntentSender(IIntentSender sender, in @nullable Intent fillIn,
            @nullable IBinder resultTo, int requestCode);

    /** Has a test tool asked before each start; null ends that. Needs SET_ACTIVITY_WATCHER. */
    void setActivityController(@nullable IActivityController controller);

    /** Finishes an activity, and those right below it that have its affinity. */
    @HasDefault
    boolean finishActivityAffinity(IBinder token);

    /** Finishes each activity that this one has started with this request code. */
    @HasDefault
    void finishSubActivity(IBinder token, int requestCode);

    /**
     * What Recents shows, most recent first, and seen as getTasks is. A task whose activities have
     * all finished lists the one that it would start again.
     */
    @HasDefault
    List<RunningTaskInfo> getRecentTasks(int maxCount);

    /**
     * Brings a task of getRecentTasks to the front, or starts it again if it is empty. Returns a
     * START_* code. Needs REORDER_TASKS and REAL_GET_TASKS.
     */
    @HasDefault
    int startActivityFromRecents(int taskId);

    /**
     * Like startService, but allowed from the background. The service then has 10 seconds to call
     * setServiceForeground.
     */
    @HasDefault
    @nullable ComponentName startForegroundService(in Intent service);

    /**
     * Service.startForeground, which needs FOREGROUND_SERVICE. With an `id` of 0 it is
     * stopForeground, and `flags` are STOP_FOREGROUND_*.
     */
    @HasDefault
    void setServiceForeground(IBinder token, int id, in @nullable Notification notification,
            int flags);

    /** How the calling process stands. */
    @HasDefault
    MemoryState getMyMemoryState();

    /** Sends a broadcast, and keeps it for receivers that register later. Needs BROADCAST_STICKY. */
    @HasDefault
    void broadcastStickyIntent(in Intent intent);

    /** Forgets a sticky broadcast. Needs BROADCAST_STICKY. */
    @HasDefault
    void unbroadcastIntent(in Intent intent);

    /** Like getContentProvider, but the caller is killed if the provider dies while it is held. */
    @HasDefault
    @nullable ContentProviderHolder getStableContentProvider(String authority);

    /** Undoes one getStableContentProvider. */
    @HasDefault
    void removeStableContentProvider(String authority);

    /**
     * Like getContentProvider, for a program that is no app, which holds the provider until its
     * `token` dies. Needs ACCESS_CONTENT_PROVIDERS_EXTERNALLY.
     */
    @HasDefault
    @nullable ContentProviderHolder getContentProviderExternal(String authority, int userId,
            IBinder token);
}
