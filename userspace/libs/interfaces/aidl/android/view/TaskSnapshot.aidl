package android.view;

/** A small picture of a task, for Recents. */
parcelable TaskSnapshot {
    int width;
    int height;
    /** Rows of premultiplied B, G, R, A. */
    byte[] pixels;
}
