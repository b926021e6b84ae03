package android.location;

/** One fix. */
@RustDerive(Copy=true, Default=true, PartialEq=true)
parcelable Location {
    /** In degrees north, from -90 to 90. */
    double latitude;
    /** In degrees east, from -180 to 180. */
    double longitude;
    /** In metres. */
    float accuracy;
    /** In milliseconds since the boot. */
    long elapsedRealtime;
}
