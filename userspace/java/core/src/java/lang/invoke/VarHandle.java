package java.lang.invoke;

import dalvik.system.VMMembers;
import java.lang.reflect.Array;
import java.lang.reflect.Modifier;
import java.util.Objects;
import jdk.internal.misc.Unsafe;

/**
 * A field, or the elements of arrays, for the JDK's concurrent classes. It is no API on Android 9.
 *
 * <p>A JVM makes a method for each way that a handle is called. Here the dexer names it, as in
 * {@code compareAndSet$Z}, and the build writes those that the library needs into the superclass.
 * They end in the few below: a primitive travels as the bits of a long, and all is volatile.
 */
public final class VarHandle extends VarHandleCalls {
    /** Where a static field is, or null. */
    private final Object staticBase;
    /** Of the field, or of an array's first element. */
    private final long offset;
    /** The bytes from one index to the next. */
    private final int scale;
    /** The bytes of a value. */
    private final int size;
    private final boolean isBigEndian;

    private VarHandle(Object staticBase, long offset, int scale, int size, boolean isBigEndian) {
        this.staticBase = staticBase;
        this.offset = offset;
        this.scale = scale;
        this.size = size;
        this.isBigEndian = isBigEndian;
    }

    static VarHandle ofField(Class<?> owner, int slot, Class<?> type) {
        boolean isStatic = Modifier.isStatic(VMMembers.fieldFlags(owner, slot));
        Object base = isStatic ? VMMembers.staticBase(owner, slot) : null;
        int size = type == long.class || type == double.class ? Long.BYTES : Integer.BYTES;
        return new VarHandle(base, VMMembers.fieldOffset(owner, slot), 0, size, false);
    }

    static VarHandle ofElements(Class<?> array) {
        int size = UNSAFE.arrayIndexScale(array);
        return new VarHandle(null, UNSAFE.arrayBaseOffset(array), size, size, false);
    }

    static VarHandle ofBytes(Class<?> view, boolean isBigEndian) {
        int size = UNSAFE.arrayIndexScale(view);
        return new VarHandle(null, Unsafe.ARRAY_BYTE_BASE_OFFSET, 1, size, isBigEndian);
    }

    @Override
    Object staticBase() {
        return staticBase;
    }

    @Override
    long at(Object holder) {
        Objects.requireNonNull(holder);
        return offset;
    }

    @Override
    long at(Object array, int index) {
        int length = array instanceof Object[] all ? all.length : Array.getLength(array);
        if (index < 0 || index > length - size / scale) {
            throw new ArrayIndexOutOfBoundsException("length=" + length + "; index=" + index);
        }
        return offset + (long) index * scale;
    }

    /** Turns a value into its bytes in memory, or back. */
    private long ordered(long bits) {
        return isBigEndian ? Long.reverseBytes(bits) >> Long.SIZE - size * Byte.SIZE : bits;
    }

    @Override
    long getBits(Object holder, long at) {
        if (scale == 1) {
            // A view of bytes need not be aligned, as a volatile access must be.
            return ordered(size == Long.BYTES ? UNSAFE.getLong(holder, at)
                    : size == Integer.BYTES ? UNSAFE.getInt(holder, at)
                    : UNSAFE.getShort(holder, at));
        }
        return size == Long.BYTES
                ? UNSAFE.getLongVolatile(holder, at)
                : UNSAFE.getIntVolatile(holder, at);
    }

    @Override
    void setBits(Object holder, long at, long bits) {
        if (scale != 1 && size == Long.BYTES) {
            UNSAFE.putLongVolatile(holder, at, bits);
        } else if (scale != 1) {
            UNSAFE.putIntVolatile(holder, at, (int) bits);
        } else if (size == Long.BYTES) {
            UNSAFE.putLong(holder, at, ordered(bits));
        } else if (size == Integer.BYTES) {
            UNSAFE.putInt(holder, at, (int) ordered(bits));
        } else {
            UNSAFE.putShort(holder, at, (short) ordered(bits));
        }
    }

    @Override
    long exchangeBits(Object holder, long at, long expected, long bits) {
        return size == Long.BYTES
                ? UNSAFE.compareAndExchangeLong(holder, at, expected, bits)
                : UNSAFE.compareAndExchangeInt(holder, at, (int) expected, (int) bits);
    }

    /** Asks a JVM to convert no argument. These are converted by the code that the build wrote. */
    public VarHandle withInvokeExactBehavior() {
        return this;
    }

    public static void fullFence() {
        UNSAFE.fullFence();
    }

    public static void acquireFence() {
        UNSAFE.fullFence();
    }

    public static void releaseFence() {
        UNSAFE.fullFence();
    }

    public static void loadLoadFence() {
        UNSAFE.fullFence();
    }

    public static void storeStoreFence() {
        UNSAFE.fullFence();
    }
}
