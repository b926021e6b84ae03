package android.media;

/** The service `audio`: volumes, and whose turn it is to be heard. There is no sound. */
interface IAudioService {
    /** A phone call. */
    const int STREAM_VOICE_CALL = 0;
    /** The system's sounds, which follow STREAM_RING. */
    const int STREAM_SYSTEM = 1;
    /** The ringtone. */
    const int STREAM_RING = 2;
    /** Media. */
    const int STREAM_MUSIC = 3;
    /** Alarms. */
    const int STREAM_ALARM = 4;
    /** Notifications, which follow STREAM_RING. */
    const int STREAM_NOTIFICATION = 5;

    /** One step down. */
    const int ADJUST_LOWER = -1;
    /** No change, to show the panel. */
    const int ADJUST_SAME = 0;
    /** One step up. */
    const int ADJUST_RAISE = 1;
    /** Silence, or back to the earlier volume. */
    const int ADJUST_TOGGLE_MUTE = 101;
    /** Shows the volume panel. */
    const int FLAG_SHOW_UI = 1;

    /** For good: the others lose the focus, and do not get it back. */
    const int AUDIOFOCUS_GAIN = 1;
    /** For a while: the others pause. */
    const int AUDIOFOCUS_GAIN_TRANSIENT = 2;
    /** For a while: the others may go on quietly. */
    const int AUDIOFOCUS_GAIN_TRANSIENT_MAY_DUCK = 3;
    /** Stop. */
    const int AUDIOFOCUS_LOSS = -1;
    /** Pause. */
    const int AUDIOFOCUS_LOSS_TRANSIENT = -2;
    /** Go on quietly. */
    const int AUDIOFOCUS_LOSS_TRANSIENT_CAN_DUCK = -3;

    /** A broadcast to registered receivers. */
    const String VOLUME_CHANGED_ACTION = "android.media.VOLUME_CHANGED_ACTION";
    /** Its stream. */
    const String EXTRA_VOLUME_STREAM_TYPE = "android.media.EXTRA_VOLUME_STREAM_TYPE";
    /** Its new index. */
    const String EXTRA_VOLUME_STREAM_VALUE = "android.media.EXTRA_VOLUME_STREAM_VALUE";

    StreamVolume getStreamVolume(int stream);
    /** Needs MODIFY_AUDIO_SETTINGS. */
    void setStreamVolume(int stream, int index, int flags);
    /** Needs MODIFY_AUDIO_SETTINGS. */
    void adjustStreamVolume(int stream, int direction, int flags);

    /** False during a phone call. The volume keys work on the stream of the focus's holder. */
    boolean requestAudioFocus(IAudioFocusDispatcher client, int stream, int gain);
    void abandonAudioFocus(IAudioFocusDispatcher client);

    /** Needs STATUS_BAR_SERVICE. */
    void registerVolumeController(IVolumeController controller);
    void unregisterVolumeController(IVolumeController controller);
}
