package org.morula.abi;

import android.view.LayoutParams;

/** What the runtime does for one library beyond the table. New methods go at the end. */
interface IRuntime {
    /** Shows a window that is not an activity's own. Only on the main thread. */
    IPhoneWindow addWindow(in LayoutParams params, IWindowCallback callback);

    /** A file of the APK's `assets` folder, if there is one of this name. */
    @nullable byte[] readAsset(String name);

    /** Logs a step of the tour, if the system was booted with `steps`. */
    void step(String name);
}
