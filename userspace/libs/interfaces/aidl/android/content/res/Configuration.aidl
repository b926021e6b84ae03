package android.content.res;

/** The screen as activities see it. A change re-creates those that do not handle it. */
@RustDerive(Copy=true, Default=true, PartialEq=true, Eq=true)
parcelable Configuration {
    /** Taller than wide. */
    const int ORIENTATION_PORTRAIT = 1;
    /** Wider than tall. */
    const int ORIENTATION_LANDSCAPE = 2;

    int orientation;
    /** In pixels. */
    int screenWidth;
    /** In pixels. */
    int screenHeight;
    int densityDpi;
}
