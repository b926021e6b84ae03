package java.security;

import java.nio.ByteBuffer;
import sun.security.provider.Digests;

/**
 * The hashes that Android 9 has, from the JDK's Java code. There are no providers to choose from.
 */
public abstract class MessageDigest extends MessageDigestSpi {
    private final String algorithm;

    protected MessageDigest(String algorithm) {
        this.algorithm = algorithm;
    }

    public static MessageDigest getInstance(String algorithm) throws NoSuchAlgorithmException {
        return new Wrapper(algorithm, Digests.named(algorithm));
    }

    /** Takes as long wherever the two differ. */
    public static boolean isEqual(byte[] one, byte[] other) {
        if (one == null || other == null || one.length != other.length) {
            return one == other;
        }
        int difference = 0;
        for (int i = 0; i < one.length; i++) {
            difference |= one[i] ^ other[i];
        }
        return difference == 0;
    }

    public final String getAlgorithm() {
        return algorithm;
    }

    public final int getDigestLength() {
        return engineGetDigestLength();
    }

    public void update(byte value) {
        engineUpdate(value);
    }

    public void update(byte[] bytes) {
        engineUpdate(bytes, 0, bytes.length);
    }

    public void update(byte[] bytes, int start, int count) {
        if (bytes == null || bytes.length - start < count) {
            throw new IllegalArgumentException("Input buffer too short");
        }
        engineUpdate(bytes, start, count);
    }

    public final void update(ByteBuffer buffer) {
        byte[] bytes = new byte[buffer.remaining()];
        buffer.get(bytes);
        update(bytes);
    }

    public byte[] digest() {
        return engineDigest();
    }

    public byte[] digest(byte[] last) {
        update(last);
        return digest();
    }

    public int digest(byte[] into, int start, int room) throws DigestException {
        return engineDigest(into, start, room);
    }

    public void reset() {
        engineReset();
    }

    @Override
    public String toString() {
        return algorithm + " Message Digest";
    }

    private static final class Wrapper extends MessageDigest implements Cloneable {
        private final MessageDigestSpi engine;

        Wrapper(String algorithm, MessageDigestSpi engine) {
            super(algorithm);
            this.engine = engine;
        }

        @Override
        public Object clone() throws CloneNotSupportedException {
            return new Wrapper(getAlgorithm(), (MessageDigestSpi) engine.clone());
        }

        @Override
        protected int engineGetDigestLength() {
            return engine.engineGetDigestLength();
        }

        @Override
        protected void engineUpdate(byte value) {
            engine.engineUpdate(value);
        }

        @Override
        protected void engineUpdate(byte[] bytes, int start, int count) {
            engine.engineUpdate(bytes, start, count);
        }

        @Override
        protected byte[] engineDigest() {
            return engine.engineDigest();
        }

        @Override
        protected void engineReset() {
            engine.engineReset();
        }
    }
}
