package android.app.usage;

/** How much one user has used one package, since the framework started. */
@RustDerive(Default=true, PartialEq=true)
parcelable UsageStats {
    String packageName;
    /** How often it has come to the front in place of another package. */
    int launchCount;
    /** For how many milliseconds one of its activities has been resumed. */
    long totalTimeInForeground;
    /** In milliseconds since 1970. */
    long lastTimeUsed;
}
