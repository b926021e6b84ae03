package android.hardware.display;

/** Hears of the screen's changes. */
oneway interface IDisplayManagerCallback {
    void onDisplayChanged(in DisplayState state);
}
