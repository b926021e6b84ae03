package android.gui;

/** A size in pixels, and a turn. */
@RustDerive(Copy=true, PartialEq=true)
parcelable DisplayMode {
    int width;
    int height;
    /** Quarter turns clockwise, from 0 to 3. */
    int rotation;
}
