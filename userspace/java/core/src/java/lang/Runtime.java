package java.lang;

import dalvik.system.VMRuntime;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import libcore.io.Linux;

/** The process that the VM runs in: its memory, its CPUs and its end. It starts no other. */
public class Runtime {
    private static final Runtime INSTANCE = new Runtime();

    private final List<Thread> hooks = new ArrayList<>();
    private boolean shuttingDown;
    /** Held by the thread that ends the process. Any other that wants to must wait for ever. */
    private final Object ending = new Object();

    private Runtime() {}

    public static Runtime getRuntime() {
        return INSTANCE;
    }

    public int availableProcessors() {
        return Linux.cpuCount();
    }

    public long freeMemory() {
        return VMRuntime.freeMemory();
    }

    public long totalMemory() {
        return VMRuntime.totalMemory();
    }

    public long maxMemory() {
        return VMRuntime.maxMemory();
    }

    public void gc() {
        VMRuntime.gc();
    }

    public void runFinalization() {
        VMRuntime.runFinalization();
    }

    public void exit(int status) {
        synchronized (ending) {
            runHooksOnce();
            halt(status);
        }
    }

    public void halt(int status) {
        Linux.exit(status);
    }

    public void addShutdownHook(Thread hook) {
        synchronized (hooks) {
            refuseIfShuttingDown();
            if (hook.getState() != Thread.State.NEW || hooks.contains(hook)) {
                throw new IllegalArgumentException("Hook already started or registered");
            }
            hooks.add(hook);
        }
    }

    public boolean removeShutdownHook(Thread hook) {
        synchronized (hooks) {
            refuseIfShuttingDown();
            return hooks.remove(Objects.requireNonNull(hook));
        }
    }

    private void refuseIfShuttingDown() {
        if (shuttingDown) {
            throw new IllegalStateException("VM already shutting down");
        }
    }

    /** The VM calls this when the last thread that is no daemon has ended. */
    static void runShutdownHooks() {
        synchronized (INSTANCE.ending) {
            INSTANCE.runHooksOnce();
        }
    }

    private void runHooksOnce() {
        synchronized (hooks) {
            if (shuttingDown) {
                return;
            }
            shuttingDown = true;
        }
        for (Thread hook : hooks) {
            hook.start();
        }
        for (Thread hook : hooks) {
            while (hook.isAlive()) {
                try {
                    hook.join();
                } catch (InterruptedException ignored) {
                    // The process ends when the hooks have, and no sooner.
                }
            }
        }
    }

    public void load(String path) {
        throw new UnsatisfiedLinkError(
                "cannot load " + path + ": Morula has no JNI, and no C library to link it to");
    }

    public void loadLibrary(String name) {
        load(System.mapLibraryName(name));
    }
}
