package android.media;

/** Hears that its app has lost the audio focus, or has it back. */
oneway interface IAudioFocusDispatcher {
    /** `change` is AUDIOFOCUS_GAIN, or one of the losses. */
    void dispatchAudioFocusChange(int change);
}
