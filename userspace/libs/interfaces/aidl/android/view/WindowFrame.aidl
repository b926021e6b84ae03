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
}
