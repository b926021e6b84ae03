package com.android.internal.app;

/** What one uid has spent, since the framework started or the counts were reset. */
@RustDerive(Default=true, PartialEq=true)
parcelable UidStats {
    int uid;
    /** CPU time in its own code. */
    long userTimeMillis;
    /** CPU time in the kernel. */
    long systemTimeMillis;
    /** For how long it has held at least one wake lock. */
    long wakeLockMillis;
}
