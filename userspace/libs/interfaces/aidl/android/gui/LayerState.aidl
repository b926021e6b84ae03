package android.gui;

import android.graphics.Rect;
import android.gui.IGraphicBufferProducer;

/** One thing on the screen. Android: `layer_state_t`. */
@RustDerive(PartialEq=true)
parcelable LayerState {
    String name;
    /** Higher is in front; of equals, the later. */
    int z;
    /** Where it is. A surface of another size is stretched to this. */
    Rect frame;
    /** From 0 to 255. */
    int alpha;
    /** Its pixels, or null for a layer of one colour. */
    @nullable IGraphicBufferProducer surface;
    /** That colour, as 0xRRGGBB. */
    int color;
}
