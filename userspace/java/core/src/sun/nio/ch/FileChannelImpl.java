package sun.nio.ch;

import java.io.FileDescriptor;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.MappedByteBuffer;
import java.nio.channels.ClosedChannelException;
import java.nio.channels.FileChannel;
import java.nio.channels.FileLock;
import java.nio.channels.NonReadableChannelException;
import java.nio.channels.NonWritableChannelException;
import java.nio.channels.ReadableByteChannel;
import java.nio.channels.WritableByteChannel;
import java.util.Objects;
import libcore.io.Linux;
import libcore.io.Stat;

/**
 * A channel on an open file. It can neither map nor lock it, and an interrupt does not close it.
 */
public final class FileChannelImpl extends FileChannel {
    private static final int CHUNK = 16 * 1024;

    private final FileDescriptor descriptor;
    private final int flags;

    private FileChannelImpl(FileDescriptor descriptor, int flags) {
        this.descriptor = descriptor;
        this.flags = flags;
    }

    /** The channel of a file that was opened with these flags. */
    public static FileChannel of(FileDescriptor descriptor, int flags) {
        return new FileChannelImpl(descriptor, flags);
    }

    /** The JDK's Files asks for this, and it is so already. */
    public void setUninterruptible() {}

    private int number() throws IOException {
        if (!isOpen() || !descriptor.valid()) {
            throw new ClosedChannelException();
        }
        return descriptor.getInt$();
    }

    private int writable() throws IOException {
        int number = number();
        if ((flags & (Linux.O_WRONLY | Linux.O_RDWR)) == 0) {
            throw new NonWritableChannelException();
        }
        return number;
    }

    private static long notNegative(long value) {
        if (value < 0) {
            throw new IllegalArgumentException("negative position or size: " + value);
        }
        return value;
    }

    @Override
    public synchronized int read(ByteBuffer into) throws IOException {
        int number = number();
        if ((flags & Linux.O_WRONLY) != 0) {
            throw new NonReadableChannelException();
        }
        if (into.isReadOnly()) {
            throw new IllegalArgumentException("Read-only buffer");
        }
        int start = into.arrayOffset() + into.position();
        int wanted = into.remaining();
        int done = (int) Linux.check(Linux.read(number, into.array(), start, wanted), "read");
        into.position(into.position() + done);
        return done == 0 && wanted > 0 ? -1 : done;
    }

    @Override
    public synchronized int write(ByteBuffer from) throws IOException {
        byte[] bytes = new byte[from.remaining()];
        from.duplicate().get(bytes);
        int done = (int) Linux.check(Linux.write(writable(), bytes, 0, bytes.length), "write");
        from.position(from.position() + done);
        return done;
    }

    @Override
    public synchronized long read(ByteBuffer[] buffers, int first, int count) throws IOException {
        Objects.checkFromIndexSize(first, count, buffers.length);
        long total = 0;
        for (int i = first; i < first + count; i++) {
            int done = read(buffers[i]);
            if (done < 0) {
                return total == 0 ? -1 : total;
            }
            total += done;
            if (buffers[i].hasRemaining()) {
                break;
            }
        }
        return total;
    }

    @Override
    public synchronized long write(ByteBuffer[] buffers, int first, int count) throws IOException {
        Objects.checkFromIndexSize(first, count, buffers.length);
        long total = 0;
        for (int i = first; i < first + count; i++) {
            while (buffers[i].hasRemaining()) {
                total += write(buffers[i]);
            }
        }
        return total;
    }

    @Override
    public synchronized int read(ByteBuffer into, long at) throws IOException {
        long before = position();
        try {
            return position(at).read(into);
        } finally {
            position(before);
        }
    }

    @Override
    public synchronized int write(ByteBuffer from, long at) throws IOException {
        long before = position();
        try {
            return position(at).write(from);
        } finally {
            position(before);
        }
    }

    @Override
    public synchronized long position() throws IOException {
        boolean appends = (flags & Linux.O_APPEND) != 0;
        return appends ? size() : Linux.check(Linux.lseek(number(), 0, Linux.SEEK_CUR), "lseek");
    }

    @Override
    public synchronized FileChannel position(long at) throws IOException {
        Linux.check(Linux.lseek(number(), notNegative(at), Linux.SEEK_SET), "lseek");
        return this;
    }

    @Override
    public long size() throws IOException {
        Stat stat = Stat.of(number());
        Linux.check(stat.error, "fstat");
        return stat.size;
    }

    @Override
    public synchronized FileChannel truncate(long size) throws IOException {
        Linux.check(Linux.ftruncate(writable(), Math.min(notNegative(size), size())), "ftruncate");
        return position(Math.min(position(), size));
    }

    @Override
    public void force(boolean withMetadata) throws IOException {
        Linux.check(Linux.fsync(number()), "fsync");
    }

    @Override
    public long transferTo(long at, long count, WritableByteChannel target) throws IOException {
        ByteBuffer chunk = ByteBuffer.allocate(CHUNK);
        long done = 0;
        while (done < notNegative(count)
                && read(chunk.clear().limit((int) Math.min(CHUNK, count - done)), at + done) > 0) {
            done += target.write(chunk.flip());
        }
        return done;
    }

    @Override
    public long transferFrom(ReadableByteChannel source, long at, long count) throws IOException {
        ByteBuffer chunk = ByteBuffer.allocate(CHUNK);
        long done = 0;
        while (done < notNegative(count)
                && source.read(chunk.clear().limit((int) Math.min(CHUNK, count - done))) > 0) {
            for (chunk.flip(); chunk.hasRemaining(); ) {
                done += write(chunk, at + done);
            }
        }
        return done;
    }

    @Override
    public MappedByteBuffer map(MapMode mode, long at, long size) {
        throw new UnsupportedOperationException("Morula's Java cannot map a file");
    }

    @Override
    public FileLock lock(long at, long size, boolean shared) {
        throw new UnsupportedOperationException("Morula's Java cannot lock a file");
    }

    @Override
    public FileLock tryLock(long at, long size, boolean shared) {
        return lock(at, size, shared);
    }

    @Override
    protected void implCloseChannel() {
        descriptor.close$();
    }
}
