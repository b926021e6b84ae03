package android.media;

/** SystemUI's volume panel. */
oneway interface IVolumeController {
    /** A volume key was pressed, or an app passed FLAG_SHOW_UI. */
    void volumeChanged(in StreamVolume volume);
}
