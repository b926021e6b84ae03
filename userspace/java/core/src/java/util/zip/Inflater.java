package java.util.zip;

/** Unpacks zlib's format, or bare deflate. It takes no preset dictionary. */
public class Inflater {
    private final Zlib stream = new Zlib();
    private final boolean isRaw;
    private boolean mayHoldOutput;

    public Inflater() {
        this(false);
    }

    public Inflater(boolean nowrap) {
        isRaw = nowrap;
    }

    public void setInput(byte[] bytes) {
        setInput(bytes, 0, bytes.length);
    }

    public synchronized void setInput(byte[] bytes, int start, int count) {
        stream.setInput(bytes, start, count);
    }

    public int inflate(byte[] bytes) throws DataFormatException {
        return inflate(bytes, 0, bytes.length);
    }

    public synchronized int inflate(byte[] bytes, int start, int room) throws DataFormatException {
        if (stream.needsStream()) {
            stream.adopt(Zlib.newInflater(isRaw));
        }
        int written = stream.pump(bytes, start, room, 0);
        if (written < 0) {
            throw new DataFormatException("invalid deflate data");
        }
        mayHoldOutput = written == room && !stream.hasEnded;
        return written;
    }

    /** The JDK's streams ask before they read more, as the last input may give much output. */
    synchronized boolean hasPendingOutput() {
        return mayHoldOutput;
    }

    public synchronized boolean needsInput() {
        return stream.remaining == 0;
    }

    /** Data that needs one is refused as damaged. */
    public boolean needsDictionary() {
        return false;
    }

    public synchronized boolean finished() {
        return stream.hasEnded;
    }

    public synchronized int getRemaining() {
        return stream.remaining;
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
        mayHoldOutput = false;
    }

    public synchronized void end() {
        stream.close();
    }
}
