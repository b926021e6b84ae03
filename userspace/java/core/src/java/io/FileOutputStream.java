package java.io;

import java.nio.channels.FileChannel;
import java.util.Objects;
import libcore.io.Linux;
import sun.nio.ch.FileChannelImpl;

/** Writes a file, with one system call for each write. */
public class FileOutputStream extends OutputStream {
    private final FileDescriptor descriptor;
    private final int flags;
    private FileChannel channel;

    public FileOutputStream(String path) throws FileNotFoundException {
        this(new File(path), false);
    }

    public FileOutputStream(String path, boolean append) throws FileNotFoundException {
        this(new File(path), append);
    }

    public FileOutputStream(File file) throws FileNotFoundException {
        this(file, false);
    }

    public FileOutputStream(File file, boolean append) throws FileNotFoundException {
        flags = Linux.O_WRONLY | Linux.O_CREAT | (append ? Linux.O_APPEND : Linux.O_TRUNC);
        descriptor = FileDescriptor.open(file, flags);
    }

    public FileOutputStream(FileDescriptor descriptor) {
        this.descriptor = Objects.requireNonNull(descriptor);
        flags = Linux.O_WRONLY;
    }

    public final FileDescriptor getFD() throws IOException {
        return descriptor;
    }

    public synchronized FileChannel getChannel() {
        if (channel == null) {
            channel = FileChannelImpl.of(descriptor, flags);
        }
        return channel;
    }

    @Override
    public void write(int value) throws IOException {
        descriptor.write(new byte[] {(byte) value}, 0, 1);
    }

    @Override
    public void write(byte[] bytes) throws IOException {
        descriptor.write(bytes, 0, bytes.length);
    }

    @Override
    public void write(byte[] bytes, int start, int count) throws IOException {
        descriptor.write(bytes, start, count);
    }

    @Override
    public void close() throws IOException {
        descriptor.close$();
        if (channel != null) {
            channel.close();
        }
    }
}
