package java.io;

import java.lang.ref.Cleaner;
import jdk.internal.ref.CleanerFactory;
import libcore.io.Linux;
import libcore.io.Stat;

/** An open file of the kernel, and the calls that this package's streams make on it. */
public final class FileDescriptor {
    public static final FileDescriptor in = new FileDescriptor(0);
    public static final FileDescriptor out = new FileDescriptor(1);
    public static final FileDescriptor err = new FileDescriptor(2);

    private volatile int descriptor;
    /** Closes a file that was opened here, at the latest when nothing refers to this any more. */
    private Cleaner.Cleanable closer;

    public FileDescriptor() {
        this(-1);
    }

    private FileDescriptor(int descriptor) {
        this.descriptor = descriptor;
    }

    /** Takes over a descriptor that was just opened. Not for apps. */
    public static FileDescriptor owning$(int descriptor) {
        FileDescriptor owner = new FileDescriptor(descriptor);
        owner.closer = CleanerFactory.cleaner().register(owner, () -> Linux.close(descriptor));
        return owner;
    }

    static FileDescriptor open(File file, int flags) throws FileNotFoundException {
        int result = Linux.open(file.getPath(), flags, 0666);
        if (result >= 0 && Stat.of(result).isDirectory()) {
            Linux.close(result);
            result = -Linux.EISDIR;
        }
        if (result < 0) {
            throw new FileNotFoundException(file + " (" + Linux.strerror(-result) + ")");
        }
        return owning$(result);
    }

    public boolean valid() {
        return descriptor >= 0;
    }

    /** The number, under the name that Android hides from apps. */
    public int getInt$() {
        return descriptor;
    }

    public void sync() throws SyncFailedException {
        int result = Linux.fsync(descriptor);
        if (result < 0) {
            throw new SyncFailedException("sync failed: " + Linux.strerror(-result));
        }
    }

    private int number() throws IOException {
        int number = descriptor;
        if (number < 0) {
            throw new IOException("Stream Closed");
        }
        return number;
    }

    /** Closes it, once. Not for apps. */
    public synchronized void close$() {
        int number = descriptor;
        descriptor = -1;
        if (closer != null) {
            closer.clean();
        } else if (number >= 0) {
            Linux.close(number);
        }
    }

    int read() throws IOException {
        byte[] one = new byte[1];
        return read(one, 0, 1) < 0 ? -1 : one[0] & 0xff;
    }

    int read(byte[] bytes, int start, int count) throws IOException {
        checkRange(bytes, start, count);
        if (count == 0) {
            return 0;
        }
        int done = (int) Linux.check(Linux.read(number(), bytes, start, count), "read");
        return done == 0 ? -1 : done;
    }

    void write(byte[] bytes, int start, int count) throws IOException {
        checkRange(bytes, start, count);
        for (int done = 0; done < count; ) {
            done += (int) Linux.check(
                    Linux.write(number(), bytes, start + done, count - done), "write");
        }
    }

    private static void checkRange(byte[] bytes, int start, int count) {
        if (start < 0 || count < 0 || count > bytes.length - start) {
            throw new ArrayIndexOutOfBoundsException(
                    "length=" + bytes.length + "; regionStart=" + start + "; regionLength="
                    + count);
        }
    }

    long seek(long offset, int whence) throws IOException {
        return Linux.check(Linux.lseek(number(), offset, whence), "lseek");
    }

    Stat stat() throws IOException {
        Stat stat = Stat.of(number());
        Linux.check(stat.error, "fstat");
        return stat;
    }
}
