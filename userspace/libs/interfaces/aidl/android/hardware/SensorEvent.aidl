package android.hardware;

/** One reading of a sensor. */
@RustDerive(Default=true, PartialEq=true)
parcelable SensorEvent {
    int sensorType;
    /** In nanoseconds since the boot. */
    long timestamp;
    float[] values;
}
