package android.content.pm;

/** One entry of a launcher's list. */
@RustDerive(PartialEq=true)
parcelable LauncherActivityInfo {
    ComponentName component;
    String label;
    /** The icon's path inside the APK. */
    @nullable String icon;
    int versionCode;
    /** It came with the system image, and cannot be uninstalled. */
    boolean system;
}
