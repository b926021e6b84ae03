package android.app;

/** Hears that the tasks have changed. */
oneway interface ITaskStackListener {
    /** Ask getTasks for how they stand now. */
    void onTaskStackChanged();
}
