package android.os;

/**
 * The service `installer`: installd does as root what the package manager has decided.
 * Only the system's uid and root may call.
 */
interface IInstalld {
    /** Clear only `cache/`. */
    const int FLAG_CLEAR_CACHE_ONLY = 0x100;

    /** Makes a package's private folder, or gives the one that is there to `appId`. */
    void createAppData(String packageName, int userId, int appId);
    /** Empties it. */
    void clearAppData(String packageName, int userId, int flags);
    /** Removes it. */
    void destroyAppData(String packageName, int userId);
    /** Removes the folders of all of a user's packages. */
    void destroyUserData(int userId);

    /** Empties apps' caches, the largest first, until `/data` has this much room. */
    void freeCache(long targetFreeBytes);

    /** Removes one file or folder of `/data/app`, whoever owns it. */
    void rmPackageDir(String path);

    /** Kills all that runs with an app's uid. Android has control groups for this. */
    void killUid(int uid);

    /**
     * Unpacks an APK's DEX files where the virtual machine looks for them, durably. `reason` is kept
     * for `dumpsys package`. The error's code is an errno: `EINVAL` if the APK is at fault.
     */
    @HasDefault
    void dexopt(String apkPath, String reason);
}
