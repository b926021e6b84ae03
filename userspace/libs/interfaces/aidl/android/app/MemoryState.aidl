package android.app;

/** How a process stands, as getMyMemoryState reports it. Android: part of RunningAppProcessInfo. */
parcelable MemoryState {
    /** One of Android's IMPORTANCE_* values: from 100, in the foreground, to 400, cached. */
    int importance;
    /** The TRIM_MEMORY_* level that it is at, or 0. */
    int lastTrimLevel;
}
