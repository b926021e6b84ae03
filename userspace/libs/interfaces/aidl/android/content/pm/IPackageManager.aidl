package android.content.pm;

import android.content.ComponentName;
import android.content.Intent;

/**
 * The service `package`: what is installed, and who takes an intent.
 *
 * Flags and states are the constants of `content::pm`. A `userId` other than the caller's own
 * needs INTERACT_ACROSS_USERS; USER_CURRENT (-2) stands for the caller's own.
 */
interface IPackageManager {
    @nullable PackageInfo getPackageInfo(String packageName, int flags, int userId);
    @nullable ApplicationInfo getApplicationInfo(String packageName, int flags, int userId);
    List<PackageInfo> getInstalledPackages(int flags, int userId);
    List<String> getPackagesForUid(int uid);

    @nullable ActivityInfo getActivityInfo(in ComponentName component, int flags, int userId);
    @nullable ActivityInfo getReceiverInfo(in ComponentName component, int flags, int userId);
    @nullable ServiceInfo getServiceInfo(in ComponentName component, int flags, int userId);
    @nullable ProviderInfo resolveContentProvider(String authority, int flags, int userId);

    /** The one activity that would start, which may be the chooser. */
    @nullable ResolveInfo resolveIntent(in Intent intent, int flags, int userId);
    /** Every activity that takes the intent, the best first. */
    List<ResolveInfo> queryIntentActivities(in Intent intent, int flags, int userId);
    List<ResolveInfo> queryIntentReceivers(in Intent intent, int flags, int userId);
    List<ResolveInfo> queryIntentServices(in Intent intent, int flags, int userId);

    /** An icon that one of these records names, unless it cannot be read. */
    @nullable Drawable loadIcon(String packageName, String icon);

    /** PERMISSION_GRANTED or PERMISSION_DENIED. */
    int checkPermission(String permission, String packageName, int userId);
    int checkUidPermission(String permission, int uid);
    @nullable PermissionInfo getPermissionInfo(String permission);
    /** Needs GRANT_RUNTIME_PERMISSIONS. */
    void grantRuntimePermission(String packageName, String permission, int userId);
    /** Needs REVOKE_RUNTIME_PERMISSIONS. Kills the package's processes. */
    void revokeRuntimePermission(String packageName, String permission, int userId);

    /** For another uid's package, these two need CHANGE_COMPONENT_ENABLED_STATE. */
    void setApplicationEnabledSetting(String packageName, int state, int flags, int userId);
    void setComponentEnabledSetting(in ComponentName component, int state, int flags, int userId);
    int getApplicationEnabledSetting(String packageName, int userId);
    int getComponentEnabledSetting(in ComponentName component, int userId);

    /**
     * Saves the chooser's "Always": intents like this one go to `activity`, until a new candidate
     * appears. Needs SET_PREFERRED_APPLICATIONS.
     */
    void addPreferredActivity(in Intent intent, in ComponentName activity, int userId);
    /** For another uid's package, this needs SET_PREFERRED_APPLICATIONS. */
    void clearPackagePreferredActivities(String packageName, int userId);

    /** Needs DELETE_PACKAGES. A refusal is an IllegalStateException that holds the reason. */
    void deletePackage(String packageName, int flags);
    /** Needs CLEAR_APP_USER_DATA. */
    void clearApplicationUserData(String packageName, int userId);

    /** The activity that "Always" was chosen for, if that choice still holds for this intent. */
    @nullable ComponentName getPreferredActivity(in Intent intent, int userId);

    @HasDefault @nullable PermissionGroupInfo getPermissionGroupInfo(String group);
    /** What the user has said of a permission: FLAG_PERMISSION_*. Needs GRANT_RUNTIME_PERMISSIONS. */
    @HasDefault int getPermissionFlags(String permission, String packageName, int userId);
    /** Sets the flags of `mask` as they are in `values`. Needs GRANT_RUNTIME_PERMISSIONS. */
    @HasDefault void updatePermissionFlags(
            String permission, String packageName, int mask, int values, int userId);
    /** Whether the user has denied the caller's own package a permission, but not for good. */
    @HasDefault boolean shouldShowRequestPermissionRationale(
            String permission, String packageName, int userId);
}
