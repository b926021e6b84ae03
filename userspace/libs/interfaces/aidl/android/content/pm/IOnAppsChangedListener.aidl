package android.content.pm;

/** How a launcher follows installs. */
oneway interface IOnAppsChangedListener {
    void onPackageAdded(String packageName);
    void onPackageRemoved(String packageName);
    /** It was updated, or it or one of its components was enabled or disabled. */
    void onPackageChanged(String packageName);
}
