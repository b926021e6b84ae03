package android.location;

/**
 * The service `location`, with one virtual provider.
 *
 * Reading needs ACCESS_FINE_LOCATION, or ACCESS_COARSE_LOCATION for fixes blurred to 2 km.
 */
interface ILocationManager {
    /** Null before the first fix, and while the user has location off. */
    @nullable Location getLastLocation();
    /** A fix is skipped if it is nearer than this, in time or in metres, to the last one sent. */
    void requestLocationUpdates(ILocationListener listener, long minTimeMs, float minDistance);
    void removeUpdates(ILocationListener listener);
    /** Whether the caller's user has location on. Anyone may ask. */
    boolean isLocationEnabled();
    /** Gives the virtual provider a fix. Needs ACCESS_MOCK_LOCATION. */
    void setTestProviderLocation(double latitude, double longitude);
}
