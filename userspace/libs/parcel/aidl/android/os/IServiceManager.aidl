package android.os;

/**
 * The directory of services, and the one object that every process can reach: handle 0.
 * The methods and their order are Android 16's.
 */
interface IServiceManager {
    const int DUMP_FLAG_PRIORITY_CRITICAL = 1 << 0;
    const int DUMP_FLAG_PRIORITY_HIGH = 1 << 1;
    const int DUMP_FLAG_PRIORITY_NORMAL = 1 << 2;
    const int DUMP_FLAG_PRIORITY_DEFAULT = 1 << 3;
    const int DUMP_FLAG_PRIORITY_ALL = (1 << 4) - 1;

    /** As `checkService`: Android would also start a lazy service, and we have none. */
    @nullable IBinder getService(String name);
    Service getService2(String name);

    /** The service of this name, if there is one now. */
    @nullable IBinder checkService(String name);
    Service checkService2(String name);

    /** Publishes a service, in place of any that had its name. Apps may not. */
    void addService(String name, IBinder service, boolean allowIsolated, int dumpPriority);

    /** The sorted names of the services that have any of these dump flags. */
    String[] listServices(int dumpPriority);

    /** Tells `callback` each time that the name is published, and at once if it is already. */
    void registerForNotifications(String name, IServiceCallback callback);
    void unregisterForNotifications(String name, IServiceCallback callback);

    // These five ask about the vendor's VINTF manifest. With no vendor, nothing is declared.
    boolean isDeclared(String name);
    String[] getDeclaredInstances(String iface);
    @nullable String updatableViaApex(String name);
    String[] getUpdatableNames(String apexName);
    @nullable ConnectionInfo getConnectionInfo(String name);

    /** For lazy services, which exit when they have no clients. Unsupported. */
    void registerClientCallback(String name, IBinder service, IBinder callback);
    /** For lazy services too. Unsupported. */
    void tryUnregisterService(String name, IBinder service);

    /** Each service, with the process that published it. */
    ServiceDebugInfo[] getServiceDebugInfo();
}

/** The answer to a look-up: the service itself, or a way to reach it over a socket. */
union Service {
    ServiceWithMetadata serviceWithMetadata;
    @nullable IBinder accessor;
}

parcelable ServiceWithMetadata {
    @nullable IBinder service;
    boolean isLazyService;
}

parcelable ConnectionInfo {
    String ipAddress;
    int port;
}

parcelable ServiceDebugInfo {
    String name;
    int debugPid;
}
