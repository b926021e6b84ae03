package jdk.internal.misc;

import dalvik.system.VMMembers;
import java.lang.reflect.Array;
import java.lang.reflect.Field;
import libcore.reflect.Descriptors;

/**
 * Reads and writes an object's memory by offset, for the JDK's concurrent classes. Unlike a JVM's,
 * it checks each offset against the object's size, and has no memory outside the heap.
 *
 * <p>The VM has plain and volatile accesses. The orders between them are served by volatile ones,
 * and a weak compare-and-set by a strong one.
 */
public final class Unsafe {
    // Elements follow the header and the length, at their own alignment.
    public static final int ARRAY_BOOLEAN_BASE_OFFSET = 12;
    public static final int ARRAY_BYTE_BASE_OFFSET = 12;
    public static final int ARRAY_CHAR_BASE_OFFSET = 12;
    public static final int ARRAY_SHORT_BASE_OFFSET = 12;
    public static final int ARRAY_INT_BASE_OFFSET = 12;
    public static final int ARRAY_FLOAT_BASE_OFFSET = 12;
    public static final int ARRAY_LONG_BASE_OFFSET = 16;
    public static final int ARRAY_DOUBLE_BASE_OFFSET = 16;
    public static final int ARRAY_BOOLEAN_INDEX_SCALE = 1;
    public static final int ARRAY_BYTE_INDEX_SCALE = 1;
    public static final int ARRAY_CHAR_INDEX_SCALE = 2;
    public static final int ARRAY_SHORT_INDEX_SCALE = 2;
    public static final int ARRAY_INT_INDEX_SCALE = 4;
    public static final int ARRAY_FLOAT_INDEX_SCALE = 4;
    public static final int ARRAY_LONG_INDEX_SCALE = 8;
    public static final int ARRAY_DOUBLE_INDEX_SCALE = 8;

    private static final Unsafe INSTANCE = new Unsafe();

    private Unsafe() {}

    public static Unsafe getUnsafe() {
        return INSTANCE;
    }

    public native byte getByte(Object o, long offset);

    public native void putByte(Object o, long offset, byte value);

    public native short getShort(Object o, long offset);

    public native void putShort(Object o, long offset, short value);

    public native char getChar(Object o, long offset);

    public native void putChar(Object o, long offset, char value);

    public native int getInt(Object o, long offset);

    public native void putInt(Object o, long offset, int value);

    public native long getLong(Object o, long offset);

    public native void putLong(Object o, long offset, long value);

    public native Object getReference(Object o, long offset);

    public native void putReference(Object o, long offset, Object value);

    public native int getIntVolatile(Object o, long offset);

    public native void putIntVolatile(Object o, long offset, int value);

    public native long getLongVolatile(Object o, long offset);

    public native void putLongVolatile(Object o, long offset, long value);

    public native Object getReferenceVolatile(Object o, long offset);

    public native void putReferenceVolatile(Object o, long offset, Object value);

    public native boolean compareAndSetInt(Object o, long offset, int expected, int value);

    public native boolean compareAndSetLong(Object o, long offset, long expected, long value);

    public native boolean compareAndSetReference(Object o, long at, Object expected, Object value);

    public native int compareAndExchangeInt(Object o, long offset, int expected, int value);

    public native long compareAndExchangeLong(Object o, long offset, long expected, long value);

    public native Object compareAndExchangeReference(Object o, long at, Object old, Object value);

    public native void fullFence();

    public native void park(boolean isAbsolute, long time);

    public native void unpark(Object thread);

    public native Object allocateInstance(Class<?> type) throws InstantiationException;

    public native void ensureClassInitialized(Class<?> type);

    public long objectFieldOffset(Class<?> type, String name) {
        int slot = VMMembers.findField(type, name);
        if (slot < 0) {
            throw new InternalError(type.getName() + " has no field " + name);
        }
        return VMMembers.fieldOffset(type, slot);
    }

    public long objectFieldOffset(Field field) {
        return objectFieldOffset(field.getDeclaringClass(), field.getName());
    }

    public long staticFieldOffset(Field field) {
        return objectFieldOffset(field);
    }

    public Object staticFieldBase(Field field) {
        Class<?> owner = field.getDeclaringClass();
        return VMMembers.staticBase(owner, VMMembers.findField(owner, field.getName()));
    }

    public int arrayBaseOffset(Class<?> array) {
        return arrayIndexScale(array) == Long.BYTES
                ? ARRAY_LONG_BASE_OFFSET : ARRAY_INT_BASE_OFFSET;
    }

    public int arrayIndexScale(Class<?> array) {
        Class<?> element = array.getComponentType();
        if (element == long.class || element == double.class) {
            return Long.BYTES;
        } else if (element == char.class || element == short.class) {
            return Short.BYTES;
        }
        return element == byte.class || element == boolean.class ? Byte.BYTES : Integer.BYTES;
    }

    public Object allocateUninitializedArray(Class<?> element, int length) {
        return element == byte.class ? new byte[length] : Array.newInstance(element, length);
    }

    public boolean isBigEndian() {
        return false;
    }

    public boolean unalignedAccess() {
        return true;
    }

    public int pageSize() {
        return 4096;
    }

    /** Throws even a checked exception, which only the compiler would mind. */
    @SuppressWarnings("unchecked")
    public <T extends Throwable> void throwException(Throwable thrown) throws T {
        throw (T) thrown;
    }

    /** A field of any type, boxed. Those smaller than an int are stored as one. */
    public Object getField(Object o, long offset, Class<?> type) {
        return switch (type.isPrimitive() ? Descriptors.letterOf(type) : 'L') {
            case 'Z' -> (Object) (getIntVolatile(o, offset) != 0);
            case 'B' -> (Object) (byte) getIntVolatile(o, offset);
            case 'C' -> (Object) (char) getIntVolatile(o, offset);
            case 'S' -> (Object) (short) getIntVolatile(o, offset);
            case 'I' -> (Object) getIntVolatile(o, offset);
            case 'J' -> (Object) getLongVolatile(o, offset);
            case 'F' -> (Object) Float.intBitsToFloat(getIntVolatile(o, offset));
            case 'D' -> (Object) Double.longBitsToDouble(getLongVolatile(o, offset));
            default -> getReferenceVolatile(o, offset);
        };
    }

    /** Sets a field of any type. A primitive comes in its own box. */
    public void putField(Object o, long offset, Class<?> type, Object value) {
        switch (type.isPrimitive() ? Descriptors.letterOf(type) : 'L') {
            case 'Z' -> putIntVolatile(o, offset, (Boolean) value ? 1 : 0);
            case 'C' -> putIntVolatile(o, offset, (Character) value);
            case 'B', 'S', 'I' -> putIntVolatile(o, offset, ((Number) value).intValue());
            case 'J' -> putLongVolatile(o, offset, (Long) value);
            case 'F' -> putIntVolatile(o, offset, Float.floatToRawIntBits((Float) value));
            case 'D' -> putLongVolatile(o, offset, Double.doubleToRawLongBits((Double) value));
            default -> putReferenceVolatile(o, offset, value);
        }
    }

    public void putFloat(Object o, long offset, float value) {
        putInt(o, offset, Float.floatToRawIntBits(value));
    }

    public int getAndAddInt(Object o, long offset, int delta) {
        int old;
        do {
            old = getIntVolatile(o, offset);
        } while (!compareAndSetInt(o, offset, old, old + delta));
        return old;
    }

    public long getAndAddLong(Object o, long offset, long delta) {
        long old;
        do {
            old = getLongVolatile(o, offset);
        } while (!compareAndSetLong(o, offset, old, old + delta));
        return old;
    }

    /** Keeps the bits of {@code keep}, and then sets those of {@code set}. */
    private int getAndChangeInt(Object o, long offset, int keep, int set) {
        int old;
        do {
            old = getIntVolatile(o, offset);
        } while (!compareAndSetInt(o, offset, old, old & keep | set));
        return old;
    }

    public int getAndSetInt(Object o, long offset, int value) {
        return getAndChangeInt(o, offset, 0, value);
    }

    public int getAndBitwiseAndInt(Object o, long offset, int mask) {
        return getAndChangeInt(o, offset, mask, 0);
    }

    public int getAndBitwiseOrInt(Object o, long offset, int mask) {
        return getAndChangeInt(o, offset, -1, mask);
    }

    public long getAndSetLong(Object o, long offset, long value) {
        long old;
        do {
            old = getLongVolatile(o, offset);
        } while (!compareAndSetLong(o, offset, old, value));
        return old;
    }

    public Object getAndSetReference(Object o, long offset, Object value) {
        Object old;
        do {
            old = getReferenceVolatile(o, offset);
        } while (!compareAndSetReference(o, offset, old, value));
        return old;
    }

    public void loadFence() {
        fullFence();
    }

    public void storeFence() {
        fullFence();
    }

    public void storeStoreFence() {
        fullFence();
    }

    public int getIntUnaligned(Object o, long offset) {
        return getInt(o, offset);
    }

    public int getIntAcquire(Object o, long offset) {
        return getIntVolatile(o, offset);
    }

    public int getIntOpaque(Object o, long offset) {
        return getIntVolatile(o, offset);
    }

    public void putIntRelease(Object o, long offset, int value) {
        putIntVolatile(o, offset, value);
    }

    public void putIntOpaque(Object o, long offset, int value) {
        putIntVolatile(o, offset, value);
    }

    public boolean weakCompareAndSetInt(Object o, long offset, int old, int value) {
        return compareAndSetInt(o, offset, old, value);
    }

    public boolean weakCompareAndSetIntAcquire(Object o, long offset, int old, int value) {
        return compareAndSetInt(o, offset, old, value);
    }

    public boolean weakCompareAndSetIntRelease(Object o, long offset, int old, int value) {
        return compareAndSetInt(o, offset, old, value);
    }

    public boolean weakCompareAndSetIntPlain(Object o, long offset, int old, int value) {
        return compareAndSetInt(o, offset, old, value);
    }

    public int compareAndExchangeIntAcquire(Object o, long offset, int old, int value) {
        return compareAndExchangeInt(o, offset, old, value);
    }

    public int compareAndExchangeIntRelease(Object o, long offset, int old, int value) {
        return compareAndExchangeInt(o, offset, old, value);
    }

    public long getLongUnaligned(Object o, long offset) {
        return getLong(o, offset);
    }

    public long getLongAcquire(Object o, long offset) {
        return getLongVolatile(o, offset);
    }

    public long getLongOpaque(Object o, long offset) {
        return getLongVolatile(o, offset);
    }

    public void putLongRelease(Object o, long offset, long value) {
        putLongVolatile(o, offset, value);
    }

    public void putLongOpaque(Object o, long offset, long value) {
        putLongVolatile(o, offset, value);
    }

    public boolean weakCompareAndSetLong(Object o, long offset, long old, long value) {
        return compareAndSetLong(o, offset, old, value);
    }

    public boolean weakCompareAndSetLongAcquire(Object o, long offset, long old, long value) {
        return compareAndSetLong(o, offset, old, value);
    }

    public boolean weakCompareAndSetLongRelease(Object o, long offset, long old, long value) {
        return compareAndSetLong(o, offset, old, value);
    }

    public boolean weakCompareAndSetLongPlain(Object o, long offset, long old, long value) {
        return compareAndSetLong(o, offset, old, value);
    }

    public long compareAndExchangeLongAcquire(Object o, long offset, long old, long value) {
        return compareAndExchangeLong(o, offset, old, value);
    }

    public long compareAndExchangeLongRelease(Object o, long offset, long old, long value) {
        return compareAndExchangeLong(o, offset, old, value);
    }

    public Object getReferenceAcquire(Object o, long offset) {
        return getReferenceVolatile(o, offset);
    }

    public Object getReferenceOpaque(Object o, long offset) {
        return getReferenceVolatile(o, offset);
    }

    public void putReferenceRelease(Object o, long offset, Object value) {
        putReferenceVolatile(o, offset, value);
    }

    public void putReferenceOpaque(Object o, long offset, Object value) {
        putReferenceVolatile(o, offset, value);
    }

    public boolean weakCompareAndSetReference(Object o, long offset, Object old, Object value) {
        return compareAndSetReference(o, offset, old, value);
    }
}
