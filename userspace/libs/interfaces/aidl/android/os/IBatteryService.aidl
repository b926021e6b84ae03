package android.os;

/** The service `battery`. Apps usually listen to its broadcasts. */
interface IBatteryService {
    /** Sticky. Its int extras are `level`, `scale`, `plugged` (one `PLUGGED_*`, or 0), `status`. */
    const String ACTION_BATTERY_CHANGED = "android.intent.action.BATTERY_CHANGED";
    /** The level is at LOW_LEVEL or below, with no charger. */
    const String ACTION_BATTERY_LOW = "android.intent.action.BATTERY_LOW";
    /** After that, the level has risen by five points above LOW_LEVEL. */
    const String ACTION_BATTERY_OKAY = "android.intent.action.BATTERY_OKAY";
    /** A first charger has been connected. */
    const String ACTION_POWER_CONNECTED = "android.intent.action.ACTION_POWER_CONNECTED";
    /** The last one is gone. */
    const String ACTION_POWER_DISCONNECTED = "android.intent.action.ACTION_POWER_DISCONNECTED";

    /** Android: `config_lowBatteryWarningLevel`. */
    const int LOW_LEVEL = 15;
    /** A value of the extra `status`. */
    const int STATUS_CHARGING = 2;
    /** A value of the extra `status`. */
    const int STATUS_DISCHARGING = 3;
    /** A value of the extra `status`. */
    const int STATUS_FULL = 5;

    BatteryState getState();
    /** Sets the virtual battery. At 0 with no charger, all shuts down. Needs DEVICE_POWER. */
    void setState(in BatteryState state);
}
