package android.view;

/** The room for a window. */
@RustDerive(Copy=true, PartialEq=true)
parcelable WindowFrame {
    /** In pixels. */
    int width;
    /** In pixels. */
    int height;
    /** In dots per inch. */
    int density;
    /** Where the room begins on the screen. */
    int left;
    /** Where the room begins on the screen. */
    int top;
}
