package android.media;

/** How loud one stream is. */
@RustDerive(Copy=true, Default=true, PartialEq=true, Eq=true)
parcelable StreamVolume {
    /** One of `IAudioService`'s `STREAM_*`. */
    int stream;
    /** 0 while the stream is muted. */
    int index;
    int minIndex;
    int maxIndex;
}
