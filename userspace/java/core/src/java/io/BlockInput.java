package java.io;

import java.util.Objects;

/** Reads what {@link BlockOutput} wrote. While it unframes, whatever is no block is the end. */
final class BlockInput extends InputStream {
    private final PushbackInputStream in;
    private final Runnable onReset;
    private boolean unframes;
    /** The bytes that are left of the current block. */
    private int left;
    /** The class wrote nothing but its fields, so not even the next block is its own. */
    boolean hasEnded;

    BlockInput(InputStream in, Runnable onReset) {
        this.in = new PushbackInputStream(Objects.requireNonNull(in));
        this.onReset = onReset;
    }

    /** Turns the unframing on or off, and says how it was. */
    boolean unframe(boolean on) {
        boolean was = unframes;
        unframes = on;
        return was;
    }

    /** The next byte of the stream itself, which stays there, or -1. */
    int peek() throws IOException {
        int next = in.read();
        if (next >= 0) {
            in.unread(next);
        }
        return next;
    }

    /** The bytes that are left of this block, or else of the next. 0 if no block follows. */
    int inBlock() throws IOException {
        while (left == 0 && !hasEnded) {
            int code = peek();
            if (code != ObjectStreamConstants.TC_BLOCKDATA && code != ObjectStreamConstants.TC_RESET
                    && code != ObjectStreamConstants.TC_BLOCKDATALONG) {
                break;
            }
            DataInputStream header = new DataInputStream(in);
            switch (header.readByte()) {
                case ObjectStreamConstants.TC_BLOCKDATA -> left = header.readUnsignedByte();
                case ObjectStreamConstants.TC_BLOCKDATALONG -> left = header.readInt();
                default -> onReset.run();
            }
            if (left < 0) {
                throw new StreamCorruptedException("illegal block data header length: " + left);
            }
        }
        return left;
    }

    /** Skips blocks, up to the next thing that is none. */
    void skipBlocks() throws IOException {
        while (inBlock() > 0) {
            byte[] dropped = new byte[Math.min(left, 1024)];
            left -= notCutOff(in.read(dropped));
        }
    }

    @Override
    public int read() throws IOException {
        if (unframes) {
            if (inBlock() == 0) {
                return -1;
            }
            left--;
            return notCutOff(in.read());
        }
        return in.read();
    }

    private static int notCutOff(int result) throws StreamCorruptedException {
        if (result < 0) {
            throw new StreamCorruptedException("unexpected EOF in middle of data block");
        }
        return result;
    }

    @Override
    public int read(byte[] bytes, int start, int length) throws IOException {
        if (!unframes || length == 0) {
            return in.read(bytes, start, length);
        }
        if (inBlock() == 0) {
            return -1;
        }
        int done = notCutOff(in.read(bytes, start, Math.min(length, left)));
        left -= done;
        return done;
    }

    @Override
    public int available() throws IOException {
        return in.available() == 0 ? 0 : Math.min(inBlock(), in.available());
    }

    @Override
    public void close() throws IOException {
        in.close();
    }
}
