package android.gui;

/** A picture in a memfd: rows of premultiplied B, G, R, A. */
parcelable Screenshot {
    int width;
    int height;
    ParcelFileDescriptor pixels;
}
