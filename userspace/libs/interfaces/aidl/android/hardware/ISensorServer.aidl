package android.hardware;

/** The service `sensorservice`. */
interface ISensorServer {
    List<Sensor> getSensorList();
    /** The listener hears the present reading, and then each change. */
    void registerListener(ISensorEventListener listener, int sensorType);
    void unregisterListener(ISensorEventListener listener);
    /** Sets a virtual sensor. Needs LOCATION_HARDWARE. */
    void injectSensorData(int sensorType, in float[] values);
}
