package org.morula.probe;

/** Served by the probe's second process. */
interface IMirror {
    IBinder reflect(IBinder binder);
    /** Writes the caller's pid. */
    void writeCaller(in ParcelFileDescriptor file);
    void refuse(String why);
    oneway void crash();
}
