package java.lang;

import dalvik.system.VMRuntime;
import java.io.InputStream;
import java.net.URL;
import java.util.Enumeration;
import libcore.io.ClassPath;

/** The loader of the boot class path. Inside the VM, and on a JVM, null stands for it. */
final class BootClassLoader extends ClassLoader {
    static final BootClassLoader INSTANCE = new BootClassLoader();

    private BootClassLoader() {
        super(null);
    }

    private static ClassPath path() {
        return new ClassPath(VMRuntime.property("java.boot.class.path"));
    }

    @Override
    protected Class<?> loadClass(String name, boolean resolve) throws ClassNotFoundException {
        return findClass(name);
    }

    @Override
    protected Class<?> findClass(String name) throws ClassNotFoundException {
        return Class.forName(name, false, null);
    }

    @Override
    public URL getResource(String name) {
        return path().find(name);
    }

    @Override
    public Enumeration<URL> getResources(String name) {
        return path().findAll(name);
    }

    @Override
    public InputStream getResourceAsStream(String name) {
        return path().open(name);
    }
}
