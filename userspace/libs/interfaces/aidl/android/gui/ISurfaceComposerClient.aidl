package android.gui;

import android.gui.IGraphicBufferProducer;
import android.gui.LayerState;

/** One holder of layers: the window manager, or the boot animation. */
interface ISurfaceComposerClient {
    /** A surface with no buffer yet, whose buffers must have this size. */
    IGraphicBufferProducer createSurface(int width, int height);

    /** Frees a surface's buffers. Whoever drew in it is refused from now on. */
    void destroySurface(IGraphicBufferProducer surface);

    /** Replaces all of this client's layers in one step. Android sends only what changed. */
    void setTransactionState(in List<LayerState> layers);
}
