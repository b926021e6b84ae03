package org.morula.abi;

/** What happens in a window. Android: `Window.Callback`. New methods go at the end. */
interface IWindowCallback {
    /** A `view::Event`. */
    void onViewEvent(in byte[] event);

    /** A key that no view has used. */
    void onKeyDown(int keyCode);

    /** A touch beside a window that wraps its content. */
    void onTouchOutside();

    /** The window has more room, or less. */
    void onResized();
}
