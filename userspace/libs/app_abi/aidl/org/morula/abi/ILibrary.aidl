package org.morula.abi;

import android.app.Broadcast;
import android.content.ComponentName;
import android.content.pm.ApplicationInfo;
import android.content.pm.ProviderInfo;

/**
 * An app's code. Android: the app's `Application` and its `AppComponentFactory`.
 *
 * The runtime calls this, and all that it hands out but providers, on the main thread only. A
 * library that lacks a class answers null or false. New methods go at the end.
 */
interface ILibrary {
    /** Always the first call. */
    void attach(IRuntime runtime, String processName, in ApplicationInfo info);

    /** Application.onCreate. */
    void onCreate();

    /** The screen has changed. */
    void onConfigurationChanged();

    /** An activity that waits for its `attach`. */
    @nullable IActivity instantiateActivity(in ComponentName name);

    /** A service that waits for its `onCreate`. */
    @nullable IService instantiateService(in ComponentName name);

    /** Creates a provider, and gives its IContentProvider. */
    @nullable IBinder instantiateProvider(in ProviderInfo info);

    /** Calls a receiver of the manifest. The library itself answers the activity manager. */
    boolean onReceive(in ComponentName name, in Broadcast broadcast);

    /** For one of its providers, or with none for the Application. Since version 3, as the rest. */
    @HasDefault
    void onTrimMemory(in @nullable ComponentName provider, int level);

    /** For the same. */
    @HasDefault
    void onLowMemory(in @nullable ComponentName provider);

    /** What a provider has to tell `dumpsys activity provider`. */
    @HasDefault
    String dumpProvider(in ComponentName provider, in List<String> args);
}
