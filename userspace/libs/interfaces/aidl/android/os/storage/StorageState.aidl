package android.os.storage;

/** The room on `/data`, in bytes. */
@RustDerive(Copy=true, Default=true, PartialEq=true, Eq=true)
parcelable StorageState {
    long totalBytes;
    long freeBytes;
    /** With this much free, or less, storage is low. */
    long lowBytes;
    /** Whether the monitor found it low when it last looked. */
    boolean isLow;
}
