package java.lang;

import java.io.IOException;

/**
 * The VM's side of class loaders. It keeps each loader's DEX files, where Android keeps a
 * {@code DexPathList} in Java. Not for apps.
 */
public final class VMClassLoader {
    private VMClassLoader() {}

    /** Adds the DEX files of a jar or an APK, or one DEX file. */
    public static native void addDexPath(ClassLoader loader, String path) throws IOException;

    public static native void addDexBytes(ClassLoader loader, byte[] dex) throws IOException;

    /**
     * Loads a class from the loader's own files, or the boot class path's. Null if they lack it.
     */
    public static native Class<?> defineFromPath(ClassLoader loaderOrNull, String name);

    static native Class<?> findLoadedClass(ClassLoader loader, String name);
}
