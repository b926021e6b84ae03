package java.util.zip;

import java.lang.ref.Cleaner;
import jdk.internal.ref.CleanerFactory;

/** A stream of zlib's format in the native code, and the input that waits for it. */
final class Zlib {
    /** The most that crosses to the native code at once, where it is copied. */
    static final int PIECE = 16 * 1024;
    static final int FINISH = 4;

    private static final int COUNT_BITS = 24;
    private static final int COUNT_MASK = (1 << COUNT_BITS) - 1;

    private byte[] input = {};
    private int start;
    int remaining;
    long bytesRead;
    long bytesWritten;
    boolean hasEnded;

    /** Null until the stream is first used, and after a reset. */
    private Cleaner.Cleanable owner;
    private int handle;
    private boolean isClosed;

    static native int newInflater(boolean isRaw);

    static native int newDeflater(boolean isRaw, int level, int strategy);

    private static native void free(int handle);

    /** Packs the bytes read, those written and the end into one result. Negative for bad data. */
    private static native long step(int handle, int flush,
            byte[] input, int start, int count, byte[] output, int at, int room);

    static native int crc32(int sum, byte[] bytes, int start, int count);

    static native int adler32(int sum, byte[] bytes, int start, int count);

    static void checkRange(byte[] bytes, int start, int count) {
        if (start < 0 || count < 0 || count > bytes.length - start) {
            throw new ArrayIndexOutOfBoundsException();
        }
    }

    void setInput(byte[] bytes, int first, int count) {
        checkRange(bytes, first, count);
        input = bytes;
        start = first;
        remaining = count;
    }

    boolean needsStream() {
        if (isClosed) {
            throw new NullPointerException("the stream has been closed");
        }
        return owner == null;
    }

    void adopt(int stream) {
        handle = stream;
        owner = CleanerFactory.cleaner().register(this, () -> free(stream));
    }

    /** Works until the output is full or the input used. Gives the bytes written, or -1. */
    int pump(byte[] output, int at, int room, int flush) {
        checkRange(output, at, room);
        int total = 0;
        while (total < room && !hasEnded) {
            int count = Math.min(remaining, PIECE);
            long result = step(handle, count == remaining ? flush : 0,
                    input, start, count, output, at + total, room - total);
            if (result < 0) {
                return -1;
            }
            int read = (int) result & COUNT_MASK;
            int written = (int) (result >> COUNT_BITS) & COUNT_MASK;
            hasEnded = result >> 2 * COUNT_BITS != 0;
            start += read;
            remaining -= read;
            bytesRead += read;
            bytesWritten += written;
            total += written;
            // A flush that is asked for again writes its mark again.
            if (read + written == 0 || remaining == 0 && flush != 0 && flush != FINISH) {
                break;
            }
        }
        return total;
    }

    /** Frees the native stream, and keeps the counts. */
    void release() {
        if (owner != null) {
            owner.clean();
            owner = null;
        }
    }

    void reset() {
        release();
        remaining = 0;
        bytesRead = 0;
        bytesWritten = 0;
        hasEnded = false;
    }

    void close() {
        release();
        isClosed = true;
    }
}
