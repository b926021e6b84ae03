package java.nio;

import java.util.Objects;

/** A direct buffer. As on Android it lies in an array, which serves because objects never move. */
final class DirectByteBuffer extends MappedByteBuffer {
    /** The same bytes, whole. It does the work. */
    private final ByteBuffer heap;

    DirectByteBuffer(int capacity) {
        this(ByteBuffer.allocate(capacity));
    }

    private DirectByteBuffer(ByteBuffer heap) {
        super(heap.hb, heap.offset, heap.capacity());
        this.heap = heap;
        isReadOnly = heap.isReadOnly();
    }

    private ByteBuffer ordered() {
        return heap.order(order());
    }

    private ByteBuffer rest() {
        return heap.slice(position(), remaining()).order(order());
    }

    private ByteBuffer placedLikeThis(ByteBuffer bytes) {
        ByteBuffer copy = new DirectByteBuffer(bytes).limit(limit());
        if (markValue() >= 0) {
            copy.position(markValue()).mark();
        }
        return copy.position(position());
    }

    @Override
    Object base() {
        return hb;
    }

    @Override
    public boolean isDirect() {
        return true;
    }

    @Override
    public boolean isReadOnly() {
        return isReadOnly;
    }

    @Override
    public ByteBuffer slice() {
        return slice(position(), remaining());
    }

    @Override
    public ByteBuffer slice(int index, int length) {
        return new DirectByteBuffer(heap.slice(within(index, length), length));
    }

    @Override
    public ByteBuffer duplicate() {
        return placedLikeThis(heap.duplicate());
    }

    @Override
    public ByteBuffer asReadOnlyBuffer() {
        return placedLikeThis(heap.asReadOnlyBuffer());
    }

    @Override
    public ByteBuffer compact() {
        int kept = remaining();
        heap.put(0, hb, offset + position(), kept);
        return clear().position(kept);
    }

    private int within(int index, int size) {
        return Objects.checkFromIndexSize(index, size, limit());
    }

    @Override
    public byte get() {
        return heap.get(nextGetIndex());
    }

    @Override
    public byte get(int index) {
        return heap.get(within(index, 1));
    }

    @Override
    public ByteBuffer put(byte value) {
        return put(nextPutIndex(), value);
    }

    @Override
    public ByteBuffer put(int index, byte value) {
        heap.put(within(index, 1), value);
        return this;
    }

    @Override
    public char getChar() {
        return getChar(nextGetIndex(Character.BYTES));
    }

    @Override
    public char getChar(int index) {
        return ordered().getChar(within(index, Character.BYTES));
    }

    @Override
    public ByteBuffer putChar(char value) {
        return putChar(nextPutIndex(Character.BYTES), value);
    }

    @Override
    public ByteBuffer putChar(int index, char value) {
        ordered().putChar(within(index, Character.BYTES), value);
        return this;
    }

    @Override
    public CharBuffer asCharBuffer() {
        return rest().asCharBuffer();
    }

    @Override
    public short getShort() {
        return getShort(nextGetIndex(Short.BYTES));
    }

    @Override
    public short getShort(int index) {
        return ordered().getShort(within(index, Short.BYTES));
    }

    @Override
    public ByteBuffer putShort(short value) {
        return putShort(nextPutIndex(Short.BYTES), value);
    }

    @Override
    public ByteBuffer putShort(int index, short value) {
        ordered().putShort(within(index, Short.BYTES), value);
        return this;
    }

    @Override
    public ShortBuffer asShortBuffer() {
        return rest().asShortBuffer();
    }

    @Override
    public int getInt() {
        return getInt(nextGetIndex(Integer.BYTES));
    }

    @Override
    public int getInt(int index) {
        return ordered().getInt(within(index, Integer.BYTES));
    }

    @Override
    public ByteBuffer putInt(int value) {
        return putInt(nextPutIndex(Integer.BYTES), value);
    }

    @Override
    public ByteBuffer putInt(int index, int value) {
        ordered().putInt(within(index, Integer.BYTES), value);
        return this;
    }

    @Override
    public IntBuffer asIntBuffer() {
        return rest().asIntBuffer();
    }

    @Override
    public long getLong() {
        return getLong(nextGetIndex(Long.BYTES));
    }

    @Override
    public long getLong(int index) {
        return ordered().getLong(within(index, Long.BYTES));
    }

    @Override
    public ByteBuffer putLong(long value) {
        return putLong(nextPutIndex(Long.BYTES), value);
    }

    @Override
    public ByteBuffer putLong(int index, long value) {
        ordered().putLong(within(index, Long.BYTES), value);
        return this;
    }

    @Override
    public LongBuffer asLongBuffer() {
        return rest().asLongBuffer();
    }

    @Override
    public float getFloat() {
        return getFloat(nextGetIndex(Float.BYTES));
    }

    @Override
    public float getFloat(int index) {
        return ordered().getFloat(within(index, Float.BYTES));
    }

    @Override
    public ByteBuffer putFloat(float value) {
        return putFloat(nextPutIndex(Float.BYTES), value);
    }

    @Override
    public ByteBuffer putFloat(int index, float value) {
        ordered().putFloat(within(index, Float.BYTES), value);
        return this;
    }

    @Override
    public FloatBuffer asFloatBuffer() {
        return rest().asFloatBuffer();
    }

    @Override
    public double getDouble() {
        return getDouble(nextGetIndex(Double.BYTES));
    }

    @Override
    public double getDouble(int index) {
        return ordered().getDouble(within(index, Double.BYTES));
    }

    @Override
    public ByteBuffer putDouble(double value) {
        return putDouble(nextPutIndex(Double.BYTES), value);
    }

    @Override
    public ByteBuffer putDouble(int index, double value) {
        ordered().putDouble(within(index, Double.BYTES), value);
        return this;
    }

    @Override
    public DoubleBuffer asDoubleBuffer() {
        return rest().asDoubleBuffer();
    }
}
