package org.morula.abi;

/** A window, as its app sees it. Only on the main thread. New methods go at the end. */
interface IPhoneWindow {
    /** Shows a `view::Node`. */
    void setContent(in byte[] node);

    /** The most room that it can have, in dp: width, then height. */
    int[] getLimits();

    /** Replaces its LayoutParams.flags. */
    void setFlags(int flags);

    /** Takes it off the screen for good. */
    void remove();
}
