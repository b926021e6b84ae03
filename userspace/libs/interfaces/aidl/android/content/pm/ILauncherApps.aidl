package android.content.pm;

/** The service `launcherapps`: what a launcher lists, for the caller's own user. */
interface ILauncherApps {
    /**
     * The MAIN + LAUNCHER activities of one package, or of all, in no useful order. Their icons
     * are not in the answer, so that only those on show are read: see getActivityIcon.
     */
    List<LauncherActivityInfo> getActivityList(@nullable String packageName);

    /** The icon of such an activity, unless it has none or has gone. */
    @nullable Drawable getActivityIcon(in ComponentName component);

    /** Whether the activity is installed and enabled. */
    boolean isActivityEnabled(in ComponentName component);

    /** The listener hears of every change until it is removed or dies. */
    void addOnAppsChangedListener(IOnAppsChangedListener listener);
    void removeOnAppsChangedListener(IOnAppsChangedListener listener);
}
