package java.util.zip;

/**
 * Packs into zlib's format, or bare deflate. The bytes are not zlib's own, but any reader takes
 * them. It has no preset dictionary, and a new level or strategy counts from the next reset.
 */
public class Deflater {
    public static final int DEFLATED = 8;
    public static final int DEFAULT_COMPRESSION = -1;
    public static final int NO_COMPRESSION = 0;
    public static final int BEST_SPEED = 1;
    public static final int BEST_COMPRESSION = 9;
    public static final int DEFAULT_STRATEGY = 0;
    public static final int FILTERED = 1;
    public static final int HUFFMAN_ONLY = 2;
    public static final int NO_FLUSH = 0;
    public static final int SYNC_FLUSH = 2;
    public static final int FULL_FLUSH = 3;

    private final Zlib stream = new Zlib();
    private final boolean isRaw;
    private int level;
    private int strategy;
    private boolean finishes;

    public Deflater() {
        this(DEFAULT_COMPRESSION, false);
    }

    public Deflater(int level) {
        this(level, false);
    }

    public Deflater(int level, boolean nowrap) {
        this.level = level;
        isRaw = nowrap;
    }

    public synchronized void setLevel(int level) {
        if (level < DEFAULT_COMPRESSION || level > BEST_COMPRESSION) {
            throw new IllegalArgumentException("invalid compression level");
        }
        this.level = level;
    }

    public synchronized void setStrategy(int strategy) {
        if (strategy < DEFAULT_STRATEGY || strategy > HUFFMAN_ONLY) {
            throw new IllegalArgumentException("invalid strategy");
        }
        this.strategy = strategy;
    }

    public void setInput(byte[] bytes) {
        setInput(bytes, 0, bytes.length);
    }

    public synchronized void setInput(byte[] bytes, int start, int count) {
        stream.setInput(bytes, start, count);
    }

    public int deflate(byte[] bytes) {
        return deflate(bytes, 0, bytes.length, NO_FLUSH);
    }

    public int deflate(byte[] bytes, int start, int room) {
        return deflate(bytes, start, room, NO_FLUSH);
    }

    public synchronized int deflate(byte[] bytes, int start, int room, int flush) {
        if (flush != NO_FLUSH && flush != SYNC_FLUSH && flush != FULL_FLUSH) {
            throw new IllegalArgumentException("invalid flush");
        }
        if (stream.needsStream()) {
            stream.adopt(Zlib.newDeflater(isRaw, level, strategy));
        }
        int written = stream.pump(bytes, start, room, finishes ? Zlib.FINISH : flush);
        if (written < 0) {
            throw new IllegalStateException("input came after the end");
        }
        return written;
    }

    public synchronized boolean needsInput() {
        return stream.remaining == 0;
    }

    public synchronized void finish() {
        finishes = true;
    }

    synchronized boolean shouldFinish() {
        return finishes;
    }

    public synchronized boolean finished() {
        return stream.hasEnded;
    }

    public synchronized long getBytesRead() {
        return stream.bytesRead;
    }

    public synchronized long getBytesWritten() {
        return stream.bytesWritten;
    }

    public int getTotalIn() {
        return (int) getBytesRead();
    }

    public int getTotalOut() {
        return (int) getBytesWritten();
    }

    public synchronized void reset() {
        stream.reset();
        finishes = false;
    }

    public synchronized void end() {
        stream.close();
    }
}
