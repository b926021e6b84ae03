package java.util.zip;

/** The checksum of zip and gzip. */
public class CRC32 implements Checksum {
    private int sum = 0;

    public CRC32() {}

    @Override
    public void update(int value) {
        update(new byte[] {(byte) value}, 0, 1);
    }

    @Override
    public void update(byte[] bytes, int start, int count) {
        Zlib.checkRange(bytes, start, count);
        for (int done = 0; done < count; done += Zlib.PIECE) {
            sum = Zlib.crc32(sum, bytes, start + done, Math.min(count - done, Zlib.PIECE));
        }
    }

    @Override
    public long getValue() {
        return Integer.toUnsignedLong(sum);
    }

    @Override
    public void reset() {
        sum = 0;
    }
}
