package android.app;

import android.content.IIntentSender;

/** Something that an app tells the user from outside its own windows. */
@RustDerive(Default=true)
parcelable Notification {
    /** The user cannot dismiss it. */
    const int FLAG_ONGOING_EVENT = 0x2;
    /** A tap dismisses it. */
    const int FLAG_AUTO_CANCEL = 0x10;
    /** It stands for a foreground service, so not even its app can take it away. */
    const int FLAG_FOREGROUND_SERVICE = 0x40;

    /** For the status bar: SVG path data on a grid of 24 units. Empty for a bell. */
    String icon;
    String title;
    String text;
    /** What a tap sends. */
    @nullable IIntentSender contentIntent;
    int flags;
}
