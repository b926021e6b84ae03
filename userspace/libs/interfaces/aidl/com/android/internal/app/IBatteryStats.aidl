package com.android.internal.app;

/** The service `batterystats`. New methods go at the end. */
interface IBatteryStats {
    /** Each uid, the one with the most CPU time first. Needs BATTERY_STATS. */
    List<UidStats> getStatistics();
}
