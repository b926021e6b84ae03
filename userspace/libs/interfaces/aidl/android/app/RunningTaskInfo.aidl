package android.app;

import android.content.ComponentName;

/** A task, as getTasks reports it. */
parcelable RunningTaskInfo {
    int id;
    /** Empty if the task has none. */
    String affinity;
    boolean isHome;
    boolean excludeFromRecents;
    /** From the root to the top, without those that are finishing. */
    List<ComponentName> activities;
    /** The label of the root. */
    String label;
    /** The root's icon, for the package manager's loadIcon. */
    @nullable String icon;
}
