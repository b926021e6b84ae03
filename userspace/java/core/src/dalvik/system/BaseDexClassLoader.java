package dalvik.system;

import java.io.File;
import java.io.IOException;
import java.net.URL;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Enumeration;
import java.util.List;
import java.util.Objects;
import libcore.io.ClassPath;
import libcore.io.Linux;

/** Loads classes from DEX files, and resources from the jars, APKs and folders of its path. */
public class BaseDexClassLoader extends ClassLoader {
    private final ClassPath path;
    /** Why files of the path could not be opened. A missing class's exception carries them. */
    private final List<IOException> failures = new ArrayList<>();

    /**
     * As on Android 8 and later, {@code optimized} is not used. Nor, with no JNI, are libraries.
     */
    public BaseDexClassLoader(
            String dexPath, File optimized, String libraries, ClassLoader parent) {
        super(parent);
        path = new ClassPath(Objects.requireNonNull(dexPath, "dexPath == null"));
        for (String file : path.files()) {
            try {
                if (!Linux.isDirectory(file)) {
                    VMClassLoader.addDexPath(this, file);
                }
            } catch (IOException failure) {
                failures.add(failure);
            }
        }
    }

    BaseDexClassLoader(ByteBuffer[] buffers, ClassLoader parent) {
        this("", null, null, parent);
        for (ByteBuffer buffer : buffers) {
            byte[] dex = new byte[buffer.remaining()];
            buffer.duplicate().get(dex);
            try {
                VMClassLoader.addDexBytes(this, dex);
            } catch (IOException failure) {
                failures.add(failure);
            }
        }
    }

    @Override
    protected Class<?> findClass(String name) throws ClassNotFoundException {
        Class<?> found = VMClassLoader.defineFromPath(this, name);
        if (found != null) {
            return found;
        }
        ClassNotFoundException missing =
                new ClassNotFoundException("Didn't find class \"" + name + "\" on path: " + path);
        for (IOException failure : failures) {
            missing.addSuppressed(failure);
        }
        throw missing;
    }

    @Override
    protected URL findResource(String name) {
        return path.find(name);
    }

    @Override
    protected Enumeration<URL> findResources(String name) {
        return path.findAll(name);
    }

    @Override
    public String toString() {
        return getClass().getName() + "[" + path + "]";
    }
}
