package dalvik.system;

import java.nio.ByteBuffer;

/** Loads classes from DEX files that are in memory. */
public final class InMemoryDexClassLoader extends BaseDexClassLoader {
    public InMemoryDexClassLoader(ByteBuffer[] buffers, ClassLoader parent) {
        super(buffers, parent);
    }

    public InMemoryDexClassLoader(ByteBuffer buffer, ClassLoader parent) {
        super(new ByteBuffer[] {buffer}, parent);
    }
}
