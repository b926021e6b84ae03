package android.service.notification;

import android.app.Notification;

/** A notification that has been posted, and by whom. */
parcelable StatusBarNotification {
    /** Names it among all notifications, and stays the same when it is updated. */
    int key;
    String packageName;
    /** The app's name for people. */
    String appLabel;
    int uid;
    /** Names it among its app's. */
    int id;
    /** In milliseconds since 1970. */
    long postTime;
    Notification notification;
}
