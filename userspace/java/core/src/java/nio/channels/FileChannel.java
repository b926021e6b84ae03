package java.nio.channels;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.MappedByteBuffer;
import java.nio.channels.spi.AbstractInterruptibleChannel;
import java.nio.file.OpenOption;
import java.nio.file.Path;
import java.nio.file.attribute.FileAttribute;
import java.util.Arrays;
import java.util.HashSet;
import java.util.Set;

/**
 * A file as a channel. It is ours because JDK 21's has a method that only its previews can name.
 */
public abstract class FileChannel extends AbstractInterruptibleChannel
        implements SeekableByteChannel, GatheringByteChannel, ScatteringByteChannel {
    /** How a file would be mapped. */
    public static final class MapMode {
        public static final MapMode READ_ONLY = new MapMode();
        public static final MapMode READ_WRITE = new MapMode();
        public static final MapMode PRIVATE = new MapMode();

        private MapMode() {}
    }

    protected FileChannel() {}

    public static FileChannel open(Path path, OpenOption... options) throws IOException {
        return open(path, new HashSet<>(Arrays.asList(options)));
    }

    public static FileChannel open(
            Path path, Set<? extends OpenOption> options, FileAttribute<?>... attributes)
            throws IOException {
        return path.getFileSystem().provider().newFileChannel(path, options, attributes);
    }

    @Override
    public final long read(ByteBuffer[] buffers) throws IOException {
        return read(buffers, 0, buffers.length);
    }

    @Override
    public final long write(ByteBuffer[] buffers) throws IOException {
        return write(buffers, 0, buffers.length);
    }

    public abstract int read(ByteBuffer into, long at) throws IOException;

    public abstract int write(ByteBuffer from, long at) throws IOException;

    @Override
    public abstract FileChannel position(long at) throws IOException;

    @Override
    public abstract FileChannel truncate(long size) throws IOException;

    public abstract void force(boolean withMetadata) throws IOException;

    public abstract long transferTo(long at, long count, WritableByteChannel target)
            throws IOException;

    public abstract long transferFrom(ReadableByteChannel source, long at, long count)
            throws IOException;

    public abstract MappedByteBuffer map(MapMode mode, long at, long size) throws IOException;

    public abstract FileLock lock(long at, long size, boolean shared) throws IOException;

    public abstract FileLock tryLock(long at, long size, boolean shared) throws IOException;

    public final FileLock lock() throws IOException {
        return lock(0, Long.MAX_VALUE, false);
    }

    public final FileLock tryLock() throws IOException {
        return tryLock(0, Long.MAX_VALUE, false);
    }
}
