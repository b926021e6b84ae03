package java.lang;

import dalvik.system.PathClassLoader;
import java.io.IOException;
import java.io.InputStream;
import java.net.URL;
import java.security.ProtectionDomain;
import java.util.Collections;
import java.util.Enumeration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/**
 * Finds classes and resources, asking its parent first. As on Android, a class can come only from
 * a DEX file, so {@code defineClass} refuses, and every chain ends in the {@link BootClassLoader}.
 */
public abstract class ClassLoader {
    private static ClassLoader system;

    // The VM reads the first, and owns the second.
    private final ClassLoader parent;
    private int vmLoader;

    private Map<String, Package> packages;

    protected ClassLoader() {
        this(getSystemClassLoader());
    }

    protected ClassLoader(ClassLoader parent) {
        this.parent = parent;
    }

    /** The loader of the files that {@code java.class.path} names. */
    public static synchronized ClassLoader getSystemClassLoader() {
        if (system == null) {
            String path = System.getProperty("java.class.path", ".");
            system = new PathClassLoader(path, BootClassLoader.INSTANCE);
        }
        return system;
    }

    /** The JDK's classes ask, to know their own. All of those are on the boot class path. */
    public static ClassLoader getPlatformClassLoader() {
        return BootClassLoader.INSTANCE;
    }

    public static URL getSystemResource(String name) {
        return getSystemClassLoader().getResource(name);
    }

    public static Enumeration<URL> getSystemResources(String name) throws IOException {
        return getSystemClassLoader().getResources(name);
    }

    public static InputStream getSystemResourceAsStream(String name) {
        return getSystemClassLoader().getResourceAsStream(name);
    }

    /** Loading takes no lock on the loader, so every one is capable. */
    protected static boolean registerAsParallelCapable() {
        return true;
    }

    public final ClassLoader getParent() {
        return parent;
    }

    private ClassLoader parentOrBoot() {
        return parent != null ? parent : BootClassLoader.INSTANCE;
    }

    public Class<?> loadClass(String name) throws ClassNotFoundException {
        return loadClass(name, false);
    }

    protected Class<?> loadClass(String name, boolean resolve) throws ClassNotFoundException {
        Class<?> found = findLoadedClass(name);
        if (found == null && parentOrBoot() == BootClassLoader.INSTANCE) {
            // Most classes of an app are not there, and an exception for each would be slow.
            found = VMClassLoader.defineFromPath(null, name);
        } else if (found == null) {
            try {
                found = parent.loadClass(name, false);
            } catch (ClassNotFoundException notInParent) {
                return findClass(name);
            }
        }
        return found != null ? found : findClass(name);
    }

    protected Class<?> findClass(String name) throws ClassNotFoundException {
        throw new ClassNotFoundException(name);
    }

    protected final Class<?> findLoadedClass(String name) {
        return VMClassLoader.findLoadedClass(this, Objects.requireNonNull(name));
    }

    protected final Class<?> findSystemClass(String name) throws ClassNotFoundException {
        return Class.forName(name, false, getSystemClassLoader());
    }

    /** The VM links a class as it loads it, which leaves nothing to do. */
    protected final void resolveClass(Class<?> type) {}

    protected final Class<?> defineClass(String name, byte[] bytes, int offset, int length) {
        throw new UnsupportedOperationException("can't load this type of class file");
    }

    protected final Class<?> defineClass(
            String name, byte[] bytes, int offset, int length, ProtectionDomain domain) {
        return defineClass(name, bytes, offset, length);
    }

    public URL getResource(String name) {
        URL found = parentOrBoot().getResource(name);
        return found != null ? found : findResource(name);
    }

    public Enumeration<URL> getResources(String name) throws IOException {
        List<URL> found = Collections.list(parentOrBoot().getResources(name));
        found.addAll(Collections.list(findResources(name)));
        return Collections.enumeration(found);
    }

    public InputStream getResourceAsStream(String name) {
        URL found = getResource(name);
        try {
            return found == null ? null : found.openStream();
        } catch (IOException unreadable) {
            return null;
        }
    }

    protected URL findResource(String name) {
        return null;
    }

    protected Enumeration<URL> findResources(String name) throws IOException {
        return Collections.emptyEnumeration();
    }

    protected String findLibrary(String name) {
        return null;
    }

    final synchronized Package packageNamed(String name) {
        if (packages == null) {
            packages = new HashMap<>();
        }
        return packages.computeIfAbsent(name, absent -> new Package(name, this));
    }

    protected synchronized Package getPackage(String name) {
        return packages == null ? null : packages.get(name);
    }

    protected synchronized Package[] getPackages() {
        return packages == null ? new Package[0] : packages.values().toArray(new Package[0]);
    }

    // Android runs no assert statement, whatever these four are told.

    public void setDefaultAssertionStatus(boolean enabled) {}

    public void setPackageAssertionStatus(String name, boolean enabled) {}

    public void setClassAssertionStatus(String name, boolean enabled) {}

    public void clearAssertionStatus() {}
}
