package android.view;

import android.graphics.Rect;

/** What a tool may know of one view. Android: `AccessibilityNodeInfo`. */
parcelable ViewNode {
    /** How many views it is inside. */
    int depth;
    /** Its class on Android, without the package. */
    String className;
    String text;
    String description;
    /** In pixels from the window's corner. */
    Rect bounds;
    boolean clickable;
    boolean scrollable;
    boolean checked;
    boolean focused;
}
