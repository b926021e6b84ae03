package java.security;

import java.nio.ByteBuffer;
import java.util.Objects;
import java.util.Random;
import libcore.io.Linux;

/** Random numbers from the kernel. It holds no state, so zygote's children do not share any. */
public class SecureRandom extends Random {
    private static final long serialVersionUID = 1;

    public SecureRandom() {
        super(0);
    }

    /** A seed may only add to the randomness, and the kernel's needs no help. */
    public SecureRandom(byte[] seed) {
        this();
    }

    public static SecureRandom getInstanceStrong() throws NoSuchAlgorithmException {
        return new SecureRandom();
    }

    public static byte[] getSeed(int length) {
        return new SecureRandom().generateSeed(length);
    }

    public void setSeed(byte[] seed) {}

    @Override
    public void setSeed(long seed) {}

    public byte[] generateSeed(int length) {
        byte[] seed = new byte[length];
        Linux.getrandom(seed);
        return seed;
    }

    @Override
    public void nextBytes(byte[] bytes) {
        Linux.getrandom(Objects.requireNonNull(bytes));
    }

    @Override
    protected final int next(int bits) {
        byte[] bytes = new byte[Integer.BYTES];
        nextBytes(bytes);
        return bits == 0 ? 0 : ByteBuffer.wrap(bytes).getInt() >>> Integer.SIZE - bits;
    }
}
