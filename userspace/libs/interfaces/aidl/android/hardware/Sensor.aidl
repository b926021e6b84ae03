package android.hardware;

/** One of the virtual sensors. */
@RustDerive(PartialEq=true)
parcelable Sensor {
    /** Gives x, y and z in m/s², gravity included: an upright phone has (0, 9.81, 0). */
    const int TYPE_ACCELEROMETER = 1;
    /** Gives one value, in lux. */
    const int TYPE_LIGHT = 5;

    int sensorType;
    String name;
    /** No value is further from 0 than this. */
    float maxRange;
}
