package android.gui;

import android.gui.DisplayMode;
import android.gui.IGraphicBufferProducer;
import android.gui.ISurfaceComposerClient;
import android.gui.Screenshot;

/**
 * The service `SurfaceFlinger`: the compositor. Only root, system and graphics may call it; the
 * shell may also capture the screen. An app holds nothing but the surfaces of its own windows.
 */
interface ISurfaceComposer {
    /** A connection, whose layers leave the screen when it is dropped or its holder dies. */
    ISurfaceComposerClient createConnection();

    /** The size of the panel. */
    DisplayMode getDisplayMode();

    /** Sets the size that layers are laid out in, and how that is turned to reach the panel. */
    void setDisplayProjection(in DisplayMode mode);

    /** Sets the backlight, from 0 (off) to 255. */
    void setDisplayBrightness(int brightness);

    /** What the layers make together, before the projection and the backlight. */
    Screenshot captureScreen();

    /** The buffer that one surface shows, at half its size, if it shows any. */
    @nullable Screenshot captureLayer(IGraphicBufferProducer surface);

    /** Home has drawn: ends the boot animation. */
    void bootFinished();
}
