package android.hardware.display;

/** The service `display`, which decides the screen's rotation and brightness. */
interface IDisplayManager {
    DisplayState getDisplayState();
    void registerCallback(IDisplayManagerCallback callback);
    void unregisterCallback(IDisplayManagerCallback callback);
    /** As `wm density` does; 0 gives the panel's own back. Needs WRITE_SECURE_SETTINGS. */
    void setForcedDensity(int densityDpi);
}
