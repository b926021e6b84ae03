package android.hardware.input;

/** The service `input`. Every call needs INJECT_EVENTS. New methods go at the end. */
interface IInputManager {
    /** Presses and releases one of Android's KEYCODE_ keys. It does not wait for the window. */
    void pressKey(int keyCode);

    /** Moves a finger: `action` is MotionEvent's DOWN (0), UP (1) or MOVE (2). It does not wait. */
    void injectTouch(int action, int x, int y);

    /** Waits until the windows have handled all input, for as long as an ANR takes at most. */
    void waitForDelivery();
}
