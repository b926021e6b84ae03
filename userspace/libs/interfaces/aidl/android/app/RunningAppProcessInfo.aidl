package android.app;

/** A process, as getRunningAppProcesses reports it. */
parcelable RunningAppProcessInfo {
    String processName;
    int pid;
    int uid;
    /** The packages that run in it. */
    List<String> packages;
    /** Its oom_score_adj: the higher, the sooner it is killed. */
    int adj;
    /** Why it has that score, such as `top-activity` or `cch-empty`. */
    String adjType;
}
