package android.hardware;

/** Hears one sensor. Android sends events through a socket instead. */
oneway interface ISensorEventListener {
    void onSensorChanged(in SensorEvent event);
}
