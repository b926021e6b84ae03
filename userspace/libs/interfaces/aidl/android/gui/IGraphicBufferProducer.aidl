package android.gui;

import android.graphics.Rect;

/** The drawing end of a surface. It has two slots: one is shown while the other is drawn in. */
interface IGraphicBufferProducer {
    /** Puts a memfd in slot 0 or 1. It must hold every pixel and be sealed against shrinking. */
    void attachBuffer(int slot, in ParcelFileDescriptor buffer);

    /**
     * Shows a slot, which differs from the frame before only inside `damage`. Once this has
     * returned, the compositor no longer reads the other slot.
     */
    void queueBuffer(int slot, in Rect damage, boolean opaque);
}
