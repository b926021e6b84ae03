package org.morula.abi;

import android.app.ResultInfo;
import android.content.Intent;
import android.content.res.Configuration;
import android.os.Bundle;

/** The callbacks of one activity. New methods go at the end. */
interface IActivity {
    /** Always the first call. The answer hears what happens in `window`. */
    IWindowCallback attach(IBinder token, in Intent intent, IPhoneWindow window);

    /** Whether it has called finish. */
    boolean isFinishing();

    void onCreate(in @nullable Bundle state);
    void onStart();
    void onRestoreInstanceState(in Bundle state);
    void onPostCreate();
    void onResume();
    void onUserLeaveHint();
    void onPause(boolean finishing);
    Bundle onSaveInstanceState();
    void onStop();
    void onRestart();
    void onDestroy(boolean finishing);
    void onNewIntent(in Intent intent);
    void onActivityResult(in ResultInfo result);
    void onConfigurationChanged(in Configuration config);

    /** This and the next are since version 3. */
    @HasDefault
    void onTrimMemory(int level);
    @HasDefault
    void onLowMemory();
}
