package android.view;

/**
 * What a window is for, which decides its place, its size and what it is in front of. The numbers
 * are Android's. Those from 2000 on, but for TOAST, need INTERNAL_SYSTEM_WINDOW.
 */
@Backing(type="int")
enum WindowType {
    /** An activity's own: all the room between the bars. */
    APPLICATION = 1,
    /** In the middle of its activity, which is dimmed. It wraps its content. */
    DIALOG = 2,
    /** The top 24 dp. */
    STATUS_BAR = 2000,
    /** A dialog in front of all apps. */
    SYSTEM_ALERT = 2003,
    /** Near the bottom; takes no input. It wraps its content. */
    TOAST = 2005,
    /** All but the navigation bar, in front of the status bar, such as the notification shade. */
    PANEL = 2014,
    /** The bottom 48 dp. */
    NAVIGATION_BAR = 2019,
    /** At the right edge; takes no keys. It wraps its content. */
    VOLUME_OVERLAY = 2020,
}
