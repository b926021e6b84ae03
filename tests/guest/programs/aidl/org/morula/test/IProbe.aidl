package org.morula.test;

/** A service that shows what the binder library does. */
interface IProbe {
    String echo(String text);
    /** The calling uid: as it is, with the identity cleared, and with it restored. */
    int[] identities();
    /** Throws a ServiceSpecificException, or for 0 an IllegalArgumentException. */
    void fail(int code);
    /** Logs who sent it. */
    oneway void note();
    /** Logs that it has begun, and returns when its caller dies. */
    void hold();
}
