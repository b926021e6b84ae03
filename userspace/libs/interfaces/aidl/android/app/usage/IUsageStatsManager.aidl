package android.app.usage;

/** The service `usagestats`. New methods go at the end. */
interface IUsageStatsManager {
    /** The packages of the caller's user, the most used first. Needs PACKAGE_USAGE_STATS. */
    List<UsageStats> queryUsageStats();
}
