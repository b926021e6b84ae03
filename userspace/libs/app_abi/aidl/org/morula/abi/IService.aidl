package org.morula.abi;

import android.content.Intent;

/** The callbacks of one service. New methods go at the end. */
interface IService {
    void onCreate(IBinder token);
    int onStartCommand(in @nullable Intent intent, int flags, int startId);
    @nullable IBinder onBind(in Intent intent);
    boolean onUnbind(in Intent intent);
    void onRebind(in Intent intent);
    void onDestroy();

    /** This and the rest are since version 3. */
    @HasDefault
    void onTaskRemoved(in Intent rootIntent);
    @HasDefault
    void onTrimMemory(int level);
    @HasDefault
    void onLowMemory();
    @HasDefault
    void onConfigurationChanged();
    @HasDefault
    String onDump(in List<String> args);
}
