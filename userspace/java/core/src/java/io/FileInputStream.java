package java.io;

import java.nio.channels.FileChannel;
import java.util.Objects;
import libcore.io.Linux;
import libcore.io.Stat;
import sun.nio.ch.FileChannelImpl;

/** Reads a file, with no buffer of its own. */
public class FileInputStream extends InputStream {
    private final FileDescriptor descriptor;
    private FileChannel channel;

    public FileInputStream(String path) throws FileNotFoundException {
        this(new File(path));
    }

    public FileInputStream(File file) throws FileNotFoundException {
        this(FileDescriptor.open(file, Linux.O_RDONLY));
    }

    public FileInputStream(FileDescriptor descriptor) {
        this.descriptor = Objects.requireNonNull(descriptor);
    }

    public final FileDescriptor getFD() throws IOException {
        return descriptor;
    }

    public synchronized FileChannel getChannel() {
        if (channel == null) {
            channel = FileChannelImpl.of(descriptor, Linux.O_RDONLY);
        }
        return channel;
    }

    @Override
    public int read() throws IOException {
        return descriptor.read();
    }

    @Override
    public int read(byte[] bytes) throws IOException {
        return descriptor.read(bytes, 0, bytes.length);
    }

    @Override
    public int read(byte[] bytes, int start, int count) throws IOException {
        return descriptor.read(bytes, start, count);
    }

    @Override
    public long skip(long count) throws IOException {
        if (!descriptor.stat().isFile()) {
            return super.skip(count);
        }
        descriptor.seek(count, Linux.SEEK_CUR);
        return count;
    }

    @Override
    public int available() throws IOException {
        Stat stat = descriptor.stat();
        long left = stat.isFile()
                ? stat.size - descriptor.seek(0, Linux.SEEK_CUR)
                : Linux.bytesWaiting(descriptor.getInt$());
        return (int) Math.min(Math.max(left, 0), Integer.MAX_VALUE);
    }

    @Override
    public void close() throws IOException {
        descriptor.close$();
        if (channel != null) {
            channel.close();
        }
    }
}
