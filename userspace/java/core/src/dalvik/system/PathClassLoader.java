package dalvik.system;

/** The loader of an app's own APK, and of {@code dalvikvm}'s class path. */
public class PathClassLoader extends BaseDexClassLoader {
    public PathClassLoader(String dexPath, ClassLoader parent) {
        super(dexPath, null, null, parent);
    }

    public PathClassLoader(String dexPath, String libraries, ClassLoader parent) {
        super(dexPath, null, libraries, parent);
    }
}
