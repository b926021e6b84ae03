package android.location;

/** Hears where the device is. */
oneway interface ILocationListener {
    void onLocationChanged(in Location location);
}
