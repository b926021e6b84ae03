package dalvik.system;

/** A loader for code that was not installed with the app. Since Android 8 only its name differs. */
public class DexClassLoader extends BaseDexClassLoader {
    public DexClassLoader(String dexPath, String optimized, String libraries, ClassLoader parent) {
        super(dexPath, null, libraries, parent);
    }
}
