package android.os;

/** The service `power`: whether the device is awake, and what keeps it so. */
interface IPowerManager {
    /** Would keep the CPU running. The kernel never suspends, so this is only accounted for. */
    const int PARTIAL_WAKE_LOCK = 0x1;
    /** Keeps the screen on, and lets it dim. */
    const int SCREEN_DIM_WAKE_LOCK = 0x6;
    /** Keeps the screen on and bright. */
    const int SCREEN_BRIGHT_WAKE_LOCK = 0xa;
    /** Likewise: there is no keyboard light. */
    const int FULL_WAKE_LOCK = 0x1a;
    /** The bits that hold one of those levels. */
    const int WAKE_LOCK_LEVEL_MASK = 0xffff;
    /** Taking a screen lock turns the screen on. */
    const int ACQUIRE_CAUSES_WAKEUP = 0x10000000;
    /** Releasing a screen lock starts the time-out afresh. */
    const int ON_AFTER_RELEASE = 0x20000000;

    /** A broadcast to registered receivers. */
    const String ACTION_SCREEN_ON = "android.intent.action.SCREEN_ON";
    /** A broadcast to registered receivers. */
    const String ACTION_SCREEN_OFF = "android.intent.action.SCREEN_OFF";
    /** An ordered broadcast to registered receivers, before a shutdown or a reboot. */
    const String ACTION_SHUTDOWN = "android.intent.action.ACTION_SHUTDOWN";

    /** Holds until it is released, or its process dies. Needs WAKE_LOCK. */
    void acquireWakeLock(IClientToken lock, int flags, String tag);
    void releaseWakeLock(IClientToken lock);

    /** Whether the screen is on. */
    boolean isInteractive();
    /** Needs DEVICE_POWER. */
    void wakeUp();
    /** Turns the screen off, whatever the wake locks say. Needs DEVICE_POWER. */
    void goToSleep();

    /** Returns once it has begun. Needs REBOOT. */
    void reboot(String reason);
    /** Returns once it has begun. Needs REBOOT. */
    void shutdown(String reason);
}
