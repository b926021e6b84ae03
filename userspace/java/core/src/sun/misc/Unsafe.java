package sun.misc;

import dalvik.system.VMStack;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import jdk.internal.misc.VM;

/**
 * The part of this class that Android 9 has. Gson, Kotlin and protobuf reach for it by reflection.
 */
public final class Unsafe {
    private static final jdk.internal.misc.Unsafe INNER = jdk.internal.misc.Unsafe.getUnsafe();
    private static final Unsafe THE_ONE = new Unsafe();
    private static final Unsafe theUnsafe = THE_ONE;

    private Unsafe() {}

    public static Unsafe getUnsafe() {
        if (!VM.isSystemDomainLoader(VMStack.getStackClass(1).getClassLoader())) {
            throw new SecurityException("Unsafe access denied");
        }
        return theUnsafe;
    }

    public long objectFieldOffset(Field field) {
        if (Modifier.isStatic(field.getModifiers())) {
            throw new IllegalArgumentException("valid for instance fields only");
        }
        return INNER.objectFieldOffset(field);
    }

    public boolean getBoolean(Object o, long offset) {
        return INNER.getByte(o, offset) != 0;
    }

    public void putBoolean(Object o, long offset, boolean value) {
        INNER.putByte(o, offset, (byte) (value ? 1 : 0));
    }

    public float getFloat(Object o, long offset) {
        return Float.intBitsToFloat(INNER.getInt(o, offset));
    }

    public double getDouble(Object o, long offset) {
        return Double.longBitsToDouble(INNER.getLong(o, offset));
    }

    public void putDouble(Object o, long offset, double value) {
        INNER.putLong(o, offset, Double.doubleToRawLongBits(value));
    }

    public Object allocateInstance(Class<?> type) throws InstantiationException {
        return INNER.allocateInstance(type);
    }

    public int arrayBaseOffset(Class<?> array) {
        return INNER.arrayBaseOffset(array);
    }

    public int arrayIndexScale(Class<?> array) {
        return INNER.arrayIndexScale(array);
    }

    public byte getByte(Object o, long offset) {
        return INNER.getByte(o, offset);
    }

    public void putByte(Object o, long offset, byte value) {
        INNER.putByte(o, offset, value);
    }

    public char getChar(Object o, long offset) {
        return INNER.getChar(o, offset);
    }

    public void putChar(Object o, long offset, char value) {
        INNER.putChar(o, offset, value);
    }

    public short getShort(Object o, long offset) {
        return INNER.getShort(o, offset);
    }

    public void putShort(Object o, long offset, short value) {
        INNER.putShort(o, offset, value);
    }

    public int getInt(Object o, long offset) {
        return INNER.getInt(o, offset);
    }

    public void putInt(Object o, long offset, int value) {
        INNER.putInt(o, offset, value);
    }

    public int getIntVolatile(Object o, long offset) {
        return INNER.getIntVolatile(o, offset);
    }

    public void putIntVolatile(Object o, long offset, int value) {
        INNER.putIntVolatile(o, offset, value);
    }

    public void putOrderedInt(Object o, long offset, int value) {
        INNER.putIntVolatile(o, offset, value);
    }

    public boolean compareAndSwapInt(Object o, long offset, int old, int value) {
        return INNER.compareAndSetInt(o, offset, old, value);
    }

    public int getAndSetInt(Object o, long offset, int value) {
        return INNER.getAndSetInt(o, offset, value);
    }

    public int getAndAddInt(Object o, long offset, int delta) {
        return INNER.getAndAddInt(o, offset, delta);
    }

    public long getLong(Object o, long offset) {
        return INNER.getLong(o, offset);
    }

    public void putLong(Object o, long offset, long value) {
        INNER.putLong(o, offset, value);
    }

    public long getLongVolatile(Object o, long offset) {
        return INNER.getLongVolatile(o, offset);
    }

    public void putLongVolatile(Object o, long offset, long value) {
        INNER.putLongVolatile(o, offset, value);
    }

    public void putOrderedLong(Object o, long offset, long value) {
        INNER.putLongVolatile(o, offset, value);
    }

    public boolean compareAndSwapLong(Object o, long offset, long old, long value) {
        return INNER.compareAndSetLong(o, offset, old, value);
    }

    public long getAndSetLong(Object o, long offset, long value) {
        return INNER.getAndSetLong(o, offset, value);
    }

    public long getAndAddLong(Object o, long offset, long delta) {
        return INNER.getAndAddLong(o, offset, delta);
    }

    public Object getObject(Object o, long offset) {
        return INNER.getReference(o, offset);
    }

    public void putObject(Object o, long offset, Object value) {
        INNER.putReference(o, offset, value);
    }

    public Object getObjectVolatile(Object o, long offset) {
        return INNER.getReferenceVolatile(o, offset);
    }

    public void putObjectVolatile(Object o, long offset, Object value) {
        INNER.putReferenceVolatile(o, offset, value);
    }

    public void putOrderedObject(Object o, long offset, Object value) {
        INNER.putReferenceVolatile(o, offset, value);
    }

    public boolean compareAndSwapObject(Object o, long offset, Object old, Object value) {
        return INNER.compareAndSetReference(o, offset, old, value);
    }

    public Object getAndSetObject(Object o, long offset, Object value) {
        return INNER.getAndSetReference(o, offset, value);
    }

    public void putFloat(Object o, long offset, float value) {
        INNER.putFloat(o, offset, value);
    }

    public void park(boolean isAbsolute, long time) {
        INNER.park(isAbsolute, time);
    }

    public void unpark(Object thread) {
        INNER.unpark(thread);
    }

    public void loadFence() {
        INNER.fullFence();
    }

    public void storeFence() {
        INNER.fullFence();
    }

    public void fullFence() {
        INNER.fullFence();
    }
}
