package android.view;

import android.gui.IGraphicBufferProducer;
import android.view.IWindow;
import android.view.LayoutParams;
import android.view.ViewNode;
import android.view.WindowFrame;

/** What a window says to the window manager. It counts only from the app that added it. */
interface IWindowSession {
    /** What addToDisplay throws for a token that is not of one of the caller's activities. */
    const String BAD_TOKEN =
            "Unable to add window -- its token is not valid; is your activity running?";

    /** Adds a hidden window, and gives its end of the input channel. */
    ParcelFileDescriptor addToDisplay(IWindow window, in LayoutParams params);

    /** The most room that the window can have. */
    WindowFrame getWindowLimits(IWindow window);

    /** Gives the window a new surface of this size. It is shown after finishDrawing. */
    IGraphicBufferProducer relayout(IWindow window, int width, int height);

    /** The new surface has its first frame. */
    void finishDrawing(IWindow window);

    /** Takes the window off the screen, and frees its surface. */
    void hide(IWindow window);

    /** Changes the window's LayoutParams.flags. */
    void setFlags(IWindow window, int flags);

    /** Removes the window. */
    void remove(IWindow window);

    /** The answer to IWindow.findViews. */
    oneway void reportViews(IWindow window, int request, in List<ViewNode> views);

    /** The window has drawn again since its last reportViews. */
    oneway void viewsChanged(IWindow window);

    /** A part of an answer that is too long for one call. reportViews brings the last part. */
    @HasDefault
    void reportSomeViews(IWindow window, int request, in List<ViewNode> views);

    /** Ends the input channel of a hidden window, which then holds no descriptor. */
    @HasDefault
    void closeInputChannel(IWindow window);

    /** Gives the window a new input channel, in place of any that it has. */
    @HasDefault
    ParcelFileDescriptor openInputChannel(IWindow window);
}
