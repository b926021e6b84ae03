package android.os;

/** What the virtual battery reports. Android: `HealthInfo`. */
@RustDerive(Copy=true, Default=true, PartialEq=true, Eq=true)
parcelable BatteryState {
    /** A mains charger. */
    const int PLUGGED_AC = 1;
    /** A USB port. */
    const int PLUGGED_USB = 2;
    /** A charging pad. */
    const int PLUGGED_WIRELESS = 4;

    /** In percent. */
    int level;
    /** The `PLUGGED_*` bits of the chargers that are connected. */
    int chargers;
}
