package java.lang;

import dalvik.system.VMStack;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;

/**
 * A thread of the kernel, running Java. As on Android, {@code stop}, {@code suspend} and
 * {@code resume} refuse, and there are no virtual threads.
 */
public class Thread implements Runnable {
    public static final int MIN_PRIORITY = 1;
    public static final int NORM_PRIORITY = 5;
    public static final int MAX_PRIORITY = 10;

    /** What a thread is doing. The VM answers with the ordinal. */
    public enum State { NEW, RUNNABLE, BLOCKED, WAITING, TIMED_WAITING, TERMINATED }

    /** Is told of the exception that ends a thread. */
    @FunctionalInterface
    public interface UncaughtExceptionHandler {
        void uncaughtException(Thread thread, Throwable thrown);
    }

    private static final Object COUNTERS = new Object();
    private static long lastId;
    private static int nextNumber;
    private static volatile UncaughtExceptionHandler defaultHandler;

    // The VM reads these.
    private volatile String name;
    private boolean daemon;
    private int priority;
    private volatile boolean interrupted;
    /** Not 0 while the thread lives. The VM clears it, and then notifies this object. */
    private volatile int vmThread;

    // The JDK's classes find these by name.
    ThreadLocal.ThreadLocalMap threadLocals;
    ThreadLocal.ThreadLocalMap inheritableThreadLocals;
    private Object inheritedAccessControlContext;
    private volatile Object parkBlocker;
    private long threadLocalRandomSeed;
    private int threadLocalRandomProbe;
    private int threadLocalRandomSecondarySeed;
    private final long tid = nextId();

    private volatile boolean started;
    private Runnable target;
    private long stackSize;
    private volatile ThreadGroup group;
    private volatile UncaughtExceptionHandler handler;
    private volatile ClassLoader contextLoader;
    /** Until one is set, the context loader is the system's, which is made only if asked for. */
    private volatile boolean hasContextLoader;

    public Thread() {
        this(null, null, nextName(), 0);
    }

    public Thread(Runnable target) {
        this(null, target, nextName(), 0);
    }

    public Thread(String name) {
        this(null, null, name, 0);
    }

    public Thread(Runnable target, String name) {
        this(null, target, name, 0);
    }

    public Thread(ThreadGroup group, Runnable target) {
        this(group, target, nextName(), 0);
    }

    public Thread(ThreadGroup group, String name) {
        this(group, null, name, 0);
    }

    public Thread(ThreadGroup group, Runnable target, String name) {
        this(group, target, name, 0);
    }

    public Thread(ThreadGroup group, Runnable target, String name, long stackSize) {
        this(group, target, name, stackSize, true);
    }

    public Thread(
            ThreadGroup group, Runnable target, String name, long stackSize, boolean inherits) {
        Thread parent = currentThread();
        this.name = Objects.requireNonNull(name, "name cannot be null");
        this.group = group != null ? group : parent.group;
        this.target = target;
        this.stackSize = stackSize;
        daemon = parent.daemon;
        priority = Math.min(parent.priority, this.group.getMaxPriority());
        contextLoader = parent.contextLoader;
        hasContextLoader = parent.hasContextLoader;
        if (inherits && parent.inheritableThreadLocals != null) {
            inheritableThreadLocals =
                    ThreadLocal.createInheritedMap(parent.inheritableThreadLocals);
        }
    }

    /** The VM calls this for a thread that already runs: the main one, or one of binder's. */
    Thread(ThreadGroup group, String name, int priority, boolean daemon) {
        this.group = group != null ? group : ThreadGroup.MAIN;
        this.name = name != null ? name : nextName();
        this.priority = priority;
        this.daemon = daemon;
        started = true;
    }

    private static long nextId() {
        synchronized (COUNTERS) {
            return ++lastId;
        }
    }

    private static String nextName() {
        synchronized (COUNTERS) {
            return "Thread-" + nextNumber++;
        }
    }

    public static native Thread currentThread();

    public static native void yield();

    public static native boolean holdsLock(Object object);

    private static native void nativeCreate(Thread thread, long stackSize);

    private static native void nativeSleep(long millis, int nanos) throws InterruptedException;

    private native void nativeWake();

    private native int nativeGetStatus();

    private native void nativeSetName(String name);

    static Thread currentCarrierThread() {
        return currentThread();
    }

    /** A hint, which an interpreter has no use for. */
    public static void onSpinWait() {}

    public static void sleep(long millis) throws InterruptedException {
        sleep(millis, 0);
    }

    public static void sleep(long millis, int nanos) throws InterruptedException {
        checkTime(millis, nanos);
        if (interrupted()) {
            throw new InterruptedException();
        }
        if (millis > 0 || nanos > 0) {
            nativeSleep(millis, nanos);
        }
    }

    private static void checkTime(long millis, int nanos) {
        if (millis < 0 || nanos < 0 || nanos > 999_999) {
            throw new IllegalArgumentException("bad timeout: " + millis + " ms, " + nanos + " ns");
        }
    }

    public synchronized void start() {
        if (started) {
            throw new IllegalThreadStateException();
        }
        nativeCreate(this, stackSize);
        started = true;
    }

    @Override
    public void run() {
        if (target != null) {
            target.run();
        }
    }

    /** The VM calls this if {@link #run} throws. */
    final void dispatchUncaughtException(Throwable thrown) {
        getUncaughtExceptionHandler().uncaughtException(this, thrown);
    }

    /** The VM calls this last. Whoever still holds the Thread should hold nothing else by it. */
    private void exit() {
        group = null;
        target = null;
        handler = null;
        threadLocals = null;
        inheritableThreadLocals = null;
    }

    public final void join() throws InterruptedException {
        join(0, 0);
    }

    public final void join(long millis) throws InterruptedException {
        join(millis, 0);
    }

    public final synchronized void join(long millis, int nanos) throws InterruptedException {
        checkTime(millis, nanos);
        boolean forever = millis == 0 && nanos == 0 || millis >= Long.MAX_VALUE / 2_000_000;
        long end = System.nanoTime() + millis * 1_000_000 + nanos;
        while (isAlive()) {
            long left = forever ? 0 : end - System.nanoTime();
            if (!forever && left <= 0) {
                return;
            }
            wait(left / 1_000_000, (int) (left % 1_000_000));
        }
    }

    public void interrupt() {
        interrupted = true;
        nativeWake();
    }

    public static boolean interrupted() {
        Thread current = currentThread();
        boolean was = current.interrupted;
        // Only then, or an interrupt that came after the read would be lost.
        if (was) {
            current.interrupted = false;
        }
        return was;
    }

    public boolean isInterrupted() {
        return interrupted;
    }

    public final boolean isAlive() {
        return vmThread != 0;
    }

    public State getState() {
        // In this order: a thread is alive before it counts as started.
        boolean wasStarted = started;
        if (isAlive()) {
            return State.values()[nativeGetStatus()];
        }
        return wasStarted ? State.TERMINATED : State.NEW;
    }

    public final String getName() {
        return name;
    }

    public final synchronized void setName(String name) {
        this.name = Objects.requireNonNull(name, "name cannot be null");
        if (isAlive()) {
            nativeSetName(name);
        }
    }

    public long getId() {
        return tid;
    }

    public final long threadId() {
        return tid;
    }

    public final boolean isVirtual() {
        return false;
    }

    public final int getPriority() {
        return priority;
    }

    public final void setPriority(int priority) {
        if (priority < MIN_PRIORITY || priority > MAX_PRIORITY) {
            throw new IllegalArgumentException("Priority out of range: " + priority);
        }
        ThreadGroup owner = group;
        if (owner != null) {
            this.priority = Math.min(priority, owner.getMaxPriority());
        }
    }

    public final boolean isDaemon() {
        return daemon;
    }

    public final void setDaemon(boolean daemon) {
        if (isAlive()) {
            throw new IllegalThreadStateException();
        }
        this.daemon = daemon;
    }

    public final ThreadGroup getThreadGroup() {
        return group;
    }

    public static int activeCount() {
        return currentThread().group.activeCount();
    }

    public static int enumerate(Thread[] threads) {
        return currentThread().group.enumerate(threads);
    }

    public ClassLoader getContextClassLoader() {
        return hasContextLoader ? contextLoader : ClassLoader.getSystemClassLoader();
    }

    public void setContextClassLoader(ClassLoader loader) {
        contextLoader = loader;
        hasContextLoader = true;
    }

    public UncaughtExceptionHandler getUncaughtExceptionHandler() {
        UncaughtExceptionHandler own = handler;
        return own != null ? own : group;
    }

    public void setUncaughtExceptionHandler(UncaughtExceptionHandler handler) {
        this.handler = handler;
    }

    public static UncaughtExceptionHandler getDefaultUncaughtExceptionHandler() {
        return defaultHandler;
    }

    public static void setDefaultUncaughtExceptionHandler(UncaughtExceptionHandler handler) {
        defaultHandler = handler;
    }

    public StackTraceElement[] getStackTrace() {
        StackTraceElement[] frames = VMStack.getThreadStackTrace(this);
        return frames != null ? frames : new StackTraceElement[0];
    }

    public static Map<Thread, StackTraceElement[]> getAllStackTraces() {
        Map<Thread, StackTraceElement[]> traces = new HashMap<>();
        for (Thread thread : VMStack.getAllThreads()) {
            traces.put(thread, thread.getStackTrace());
        }
        return traces;
    }

    public static void dumpStack() {
        new Exception("Stack trace").printStackTrace();
    }

    /** There is no security manager to ask. */
    public final void checkAccess() {}

    public final void stop() {
        throw new UnsupportedOperationException();
    }

    public final void suspend() {
        throw new UnsupportedOperationException();
    }

    public final void resume() {
        throw new UnsupportedOperationException();
    }

    @Override
    protected Object clone() throws CloneNotSupportedException {
        throw new CloneNotSupportedException();
    }

    @Override
    public String toString() {
        ThreadGroup owner = group;
        return "Thread[" + name + "," + priority + "," + (owner == null ? "" : owner.getName())
                + "]";
    }
}
