package android.service.notification;

/** Hears that the notifications have changed. */
oneway interface INotificationListener {
    /** Ask getVisibleNotifications for how they stand now. */
    void onNotificationsChanged();
}
