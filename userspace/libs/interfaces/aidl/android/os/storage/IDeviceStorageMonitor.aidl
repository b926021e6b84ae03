package android.os.storage;

/** The service `devicestoragemonitor`, which acts when `/data` runs low. */
interface IDeviceStorageMonitor {
    /** Sticky while storage is low. */
    const String ACTION_DEVICE_STORAGE_LOW = "android.intent.action.DEVICE_STORAGE_LOW";
    /** It is low no longer. */
    const String ACTION_DEVICE_STORAGE_OK = "android.intent.action.DEVICE_STORAGE_OK";

    StorageState getState();
    /** Empties every app's cache, and looks at the room again. Needs CLEAR_APP_CACHE. */
    void clearCaches();
}
