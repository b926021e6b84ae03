package jdk.internal.vm;

/** JDK 21's pools start their threads through this, for tools that list them. We keep no list. */
public final class SharedThreadContainer implements AutoCloseable {
    private SharedThreadContainer() {}

    public static SharedThreadContainer create(String name) {
        return new SharedThreadContainer();
    }

    public void start(Thread thread) {
        thread.start();
    }

    @Override
    public void close() {}
}
