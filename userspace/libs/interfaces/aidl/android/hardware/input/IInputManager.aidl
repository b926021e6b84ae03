package android.hardware.input;

/** The service `input`. Every call needs INJECT_EVENTS. New methods go at the end. */
interface IInputManager {
    /** Presses and releases one of Android's KEYCODE_ keys. It does not wait for the window. */
    void pressKey(int keyCode);
}
