package android.view;

import android.view.WindowType;

/** What a window asks for. Android: `WindowManager.LayoutParams`. */
@RustDerive(Default=true)
parcelable LayoutParams {
    /** Keys go to the window behind. */
    const int FLAG_NOT_FOCUSABLE = 0x8;
    /** Touches go to the window behind. */
    const int FLAG_NOT_TOUCHABLE = 0x10;
    /** The screen does not time out while the window shows. */
    const int FLAG_KEEP_SCREEN_ON = 0x80;

    WindowType kind;
    /** Its name in `dumpsys window`. An activity's window is named after the activity. */
    String title;
    /** The activity that an APPLICATION or DIALOG window belongs to. */
    @nullable IBinder token;
    int flags;
}
