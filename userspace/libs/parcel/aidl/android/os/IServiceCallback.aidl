package android.os;

/** Hears from servicemanager that a service has been published. */
oneway interface IServiceCallback {
    void onRegistration(String name, IBinder binder);
}
