package android.app.usage;

/** The service `usagestats`. New methods go at the end. */
interface IUsageStatsManager {
    /** Each package that the caller's user has used, the most used first. Needs PACKAGE_USAGE_STATS. */
    List<UsageStats> queryUsageStats();
}
