package android.app;

import android.content.IIntentSender;

/**
 * The service `alarm`: sends a pending intent later, whether or not its app still runs.
 * Alarms end when their package is force-stopped. New methods go at the end.
 */
interface IAlarmManager {
    /** The time counts from 1970, and the alarm turns the screen on. Needs WAKE_LOCK. */
    const int RTC_WAKEUP = 0;
    /** The time counts from 1970. */
    const int RTC = 1;
    /** The time counts from the boot, and the alarm turns the screen on. Needs WAKE_LOCK. */
    const int ELAPSED_REALTIME_WAKEUP = 2;
    /** The time counts from the boot. */
    const int ELAPSED_REALTIME = 3;

    /** The shortest interval of a repeating alarm. */
    const int MIN_INTERVAL_MILLIS = 1000;
    /** How many alarms one uid may have. */
    const int MAX_ALARMS_PER_UID = 500;

    /**
     * Sets an alarm, in place of any with the same `operation`, which must be the caller's own.
     * One in the past goes off at once. With an interval other than 0 it repeats.
     */
    void set(int kind, long triggerAtMillis, long intervalMillis, IIntentSender operation);

    /** Cancels the caller's alarm with this operation. */
    void remove(IIntentSender operation);
}
