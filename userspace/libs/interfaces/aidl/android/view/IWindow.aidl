package android.view;

import android.view.WindowFrame;

/** What the window manager says to a window. Touches and keys take the input channel instead. */
oneway interface IWindow {
    /** The display has changed, and the window now has this much room. */
    void resized(in WindowFrame limits);

    /**
     * Asks for all views, or for the one that shows `text`, which is scrolled into sight.
     * Answer with reportViews. Android: `IAccessibilityInteractionConnection`.
     */
    void findViews(int request, @nullable String text);
}
