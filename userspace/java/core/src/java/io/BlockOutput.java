package java.io;

import java.util.Objects;

/** Frames what a class writes by itself into blocks, so that a reader can skip it. */
final class BlockOutput extends OutputStream {
    private static final int BLOCK = 1024;

    private final DataOutputStream out;
    private final byte[] pending = new byte[BLOCK];
    private int count;
    private boolean frames;

    BlockOutput(OutputStream out) {
        this.out = new DataOutputStream(Objects.requireNonNull(out));
    }

    /** Turns the framing on or off, and says how it was. */
    boolean frame(boolean on) throws IOException {
        boolean was = frames;
        if (on != was) {
            drain();
            frames = on;
        }
        return was;
    }

    void drain() throws IOException {
        if (count == 0) {
            return;
        }
        if (frames && count <= 0xff) {
            out.writeByte(ObjectStreamConstants.TC_BLOCKDATA);
            out.writeByte(count);
        } else if (frames) {
            out.writeByte(ObjectStreamConstants.TC_BLOCKDATALONG);
            out.writeInt(count);
        }
        out.write(pending, 0, count);
        count = 0;
    }

    @Override
    public void write(int value) throws IOException {
        if (count == BLOCK) {
            drain();
        }
        pending[count++] = (byte) value;
    }

    @Override
    public void write(byte[] bytes, int start, int length) throws IOException {
        Objects.checkFromIndexSize(start, length, bytes.length);
        for (int done = 0; done < length; ) {
            if (count == BLOCK) {
                drain();
            }
            int part = Math.min(length - done, BLOCK - count);
            System.arraycopy(bytes, start + done, pending, count, part);
            count += part;
            done += part;
        }
    }

    @Override
    public void flush() throws IOException {
        drain();
        out.flush();
    }

    @Override
    public void close() throws IOException {
        drain();
        out.close();
    }
}
