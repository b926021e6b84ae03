package dalvik.system;

import java.lang.ref.Reference;
import java.util.Properties;
import libcore.io.Linux;

/** What the core library asks of the VM as a whole, and the properties that it was started with. */
public final class VMRuntime {
    /** Android 9's, as names and values. */
    private static final String[] DEFAULTS = {
        "file.encoding", "UTF-8",
        "file.separator", "/",
        "line.separator", "\n",
        "path.separator", ":",
        "java.class.path", ".",
        "java.class.version", "50.0",
        "java.home", "/system",
        "java.io.tmpdir", "/data/local/tmp",
        "java.library.path", "/system/lib64",
        "java.runtime.name", "Android Runtime",
        "java.runtime.version", "0.9",
        "java.specification.name", "Dalvik Core Library",
        "java.specification.vendor", "The Android Project",
        "java.specification.version", "0.9",
        "java.vendor", "The Android Project",
        "java.version", "0",
        "java.vm.name", "Dalvik",
        "java.vm.specification.name", "Dalvik Virtual Machine Specification",
        "java.vm.specification.vendor", "The Android Project",
        "java.vm.specification.version", "0.9",
        "java.vm.vendor", "The Android Project",
        "java.vm.version", "2.1.0",
        "os.arch", "aarch64",
        "os.name", "Linux",
        "user.home", "",
        "user.language", "en",
        "user.name", "root",
        "user.region", "US",
    };

    /** Each is {@code name=value}. A later one wins. */
    private static String[] given = {};

    private VMRuntime() {}

    /** The VM calls this once, on the main thread. Zygote does too, so it starts no thread. */
    static void start(String[] properties) {
        given = properties;
        // System makes its streams from classes that use System. So it must be the first of them.
        System.lineSeparator();
    }

    /** A property as it was at the start, or null. */
    public static String property(String name) {
        for (int i = given.length - 1; i >= 0; i--) {
            if (given[i].startsWith(name) && given[i].startsWith("=", name.length())) {
                return given[i].substring(name.length() + 1);
            }
        }
        for (int i = 0; i < DEFAULTS.length; i += 2) {
            if (DEFAULTS[i].length() == name.length() && DEFAULTS[i].equals(name)) {
                return DEFAULTS[i + 1];
            }
        }
        return name.equals("user.dir") ? Linux.getcwd() : null;
    }

    /** All properties as they were at the start. */
    public static Properties properties() {
        Properties all = new Properties();
        for (int i = 0; i < DEFAULTS.length; i += 2) {
            all.put(DEFAULTS[i], DEFAULTS[i + 1]);
        }
        all.put("user.dir", Linux.getcwd());
        for (String pair : given) {
            int equals = pair.indexOf('=');
            if (equals > 0) {
                all.put(pair.substring(0, equals), pair.substring(equals + 1));
            }
        }
        return all;
    }

    /** Waits until the collector has cleared a reference. */
    public static native Reference<?> nextClearedReference();

    /** Waits until the collector has found an object that only its finalizer may still see. */
    public static native Object nextFinalizable();

    /** Waits until the daemons have dealt with all of both. */
    public static native void runFinalization();

    /** Prints every thread's stack at each SIGQUIT, and never returns. */
    public static native void dumpThreadsOnQuit();

    public static native void gc();

    public static native long freeMemory();

    public static native long totalMemory();

    public static native long maxMemory();
}
