package android.app;

import android.content.ComponentName;

/** A client's end of a binding to a service. */
oneway interface IServiceConnection {
    /** onServiceConnected; or with no binder, onServiceDisconnected. */
    void connected(in ComponentName name, @nullable IBinder service);

    /** onNullBinding: onBind has returned no binder. */
    @HasDefault
    void nullBinding(in ComponentName name);

    /** onBindingDied: this binding will never be connected again. */
    @HasDefault
    void bindingDied(in ComponentName name);
}
