package android.app;

import android.service.notification.INotificationListener;
import android.service.notification.StatusBarNotification;

/**
 * The service `notification`. A notification outlives its app's process, and ends when the package
 * is force-stopped. New methods go at the end.
 */
interface INotificationManager {
    /** How many notifications one package may have. */
    const int MAX_PACKAGE_NOTIFICATIONS = 50;
    /** The most bytes of a title, a text or an icon. */
    const int MAX_FIELD_LENGTH = 512;

    /** Posts a notification, or updates the one with this id. The package must be the caller's. */
    void enqueueNotification(String packageName, int id, in Notification notification);
    void cancelNotification(String packageName, int id);
    void cancelAllNotifications(String packageName);
    /** The package's own, newest first. */
    List<StatusBarNotification> getAppActiveNotifications(String packageName);

    /** This and the rest are for the status bar, and need STATUS_BAR_SERVICE. */
    void registerListener(INotificationListener listener);
    /** The newest hundred of the user in front and of the system. */
    List<StatusBarNotification> getVisibleNotifications();
    /** The user has tapped one: its pending intent is sent, as the app that made it. */
    void onNotificationClick(int key);
    /** The user has swiped one away. */
    void onNotificationClear(int key);
    void onClearAllNotifications();
}
