package android.hardware.display;

/** The screen as it is now. Android: `DisplayInfo`. */
@RustDerive(Copy=true, Default=true, PartialEq=true, Eq=true)
parcelable DisplayState {
    /** In pixels, after rotation. */
    int width;
    /** In pixels, after rotation. */
    int height;
    int densityDpi;
    /** The density that the panel has of itself. */
    int physicalDensityDpi;
    /** The picture's quarter turns clockwise, from 0 to 3. Android: `Surface.ROTATION_*`. */
    int rotation;
    boolean isOn;
}
