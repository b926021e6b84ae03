package java.lang;

import dalvik.system.VMMembers;
import dalvik.system.VMRuntime;
import java.io.BufferedInputStream;
import java.io.BufferedOutputStream;
import java.io.Console;
import java.io.FileDescriptor;
import java.io.FileInputStream;
import java.io.FileOutputStream;
import java.io.InputStream;
import java.io.PrintStream;
import java.util.Collections;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Properties;
import jdk.internal.misc.Unsafe;
import libcore.io.Linux;

/** The standard streams, clocks, properties and environment of this process. */
public final class System {
    public static final InputStream in =
            new BufferedInputStream(new FileInputStream(FileDescriptor.in), 128);
    public static final PrintStream out = printerOf(FileDescriptor.out);
    public static final PrintStream err = printerOf(FileDescriptor.err);

    /** Null until someone needs the whole table, which a short program never does. */
    private static volatile Properties properties;

    private System() {}

    private static PrintStream printerOf(FileDescriptor descriptor) {
        return new PrintStream(
                new BufferedOutputStream(new FileOutputStream(descriptor), 512), true);
    }

    public static Console console() {
        return Console.console();
    }

    public static void setIn(InputStream stream) {
        setFinal("in", stream);
    }

    public static void setOut(PrintStream stream) {
        setFinal("out", stream);
    }

    public static void setErr(PrintStream stream) {
        setFinal("err", stream);
    }

    private static void setFinal(String name, Object value) {
        int slot = VMMembers.findField(System.class, name);
        Unsafe.getUnsafe().putReferenceVolatile(VMMembers.staticBase(System.class, slot),
                VMMembers.fieldOffset(System.class, slot), value);
    }

    public static native void arraycopy(Object from, int start, Object to, int at, int length);

    public static native long currentTimeMillis();

    public static native long nanoTime();

    public static int identityHashCode(Object object) {
        return object == null ? 0 : Object.identityHashCodeNative(object);
    }

    public static String lineSeparator() {
        return "\n";
    }

    public static synchronized Properties getProperties() {
        if (properties == null) {
            properties = VMRuntime.properties();
        }
        return properties;
    }

    public static synchronized void setProperties(Properties all) {
        properties = all;
    }

    public static String getProperty(String name) {
        Properties all = properties;
        return all != null ? all.getProperty(checked(name)) : VMRuntime.property(checked(name));
    }

    public static String getProperty(String name, String otherwise) {
        String value = getProperty(name);
        return value != null ? value : otherwise;
    }

    public static String setProperty(String name, String value) {
        return (String) getProperties().setProperty(checked(name), value);
    }

    public static String clearProperty(String name) {
        return (String) getProperties().remove(checked(name));
    }

    private static String checked(String name) {
        if (Objects.requireNonNull(name, "key can't be null").isEmpty()) {
            throw new IllegalArgumentException("key can't be empty");
        }
        return name;
    }

    public static String getenv(String name) {
        return getenv().get(Objects.requireNonNull(name, "name == null"));
    }

    public static Map<String, String> getenv() {
        Map<String, String> variables = new HashMap<>();
        String[] pairs = Linux.environ();
        for (int i = 0; i < pairs.length; i += 2) {
            variables.put(pairs[i], pairs[i + 1]);
        }
        return Collections.unmodifiableMap(variables);
    }

    /** Null, as on Android. */
    public static SecurityManager getSecurityManager() {
        return null;
    }

    public static void setSecurityManager(SecurityManager manager) {
        if (manager != null) {
            throw new SecurityException();
        }
    }

    public static void exit(int status) {
        Runtime.getRuntime().exit(status);
    }

    public static void gc() {
        VMRuntime.gc();
    }

    public static void runFinalization() {
        VMRuntime.runFinalization();
    }

    public static void load(String path) {
        Runtime.getRuntime().load(path);
    }

    public static void loadLibrary(String name) {
        Runtime.getRuntime().loadLibrary(name);
    }

    public static String mapLibraryName(String name) {
        return "lib" + Objects.requireNonNull(name) + ".so";
    }
}
