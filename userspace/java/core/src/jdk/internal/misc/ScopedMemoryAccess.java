package jdk.internal.misc;

import jdk.internal.foreign.MemorySessionImpl;
import jdk.internal.util.ArraysSupport;

/**
 * How the JDK's buffers reach the bytes of their arrays. A scope would guard memory outside the
 * heap, so it is always null. JDK 17 and 21 give it different types, and so each method is here
 * twice.
 */
public final class ScopedMemoryAccess {
    private static final ScopedMemoryAccess INSTANCE = new ScopedMemoryAccess();
    private static final Unsafe UNSAFE = Unsafe.getUnsafe();

    /** JDK 17's type for a scope. */
    public interface Scope {}

    private ScopedMemoryAccess() {}

    public static ScopedMemoryAccess getScopedMemoryAccess() {
        return INSTANCE;
    }

    /** Copies between arrays of any types, and reverses the bytes of each element of that size. */
    private static void copy(Object from, long start, Object to, long at, long bytes, long size) {
        Class<?> type = from.getClass();
        int scale = UNSAFE.arrayIndexScale(type);
        if (size == 1 && type == to.getClass()) {
            int base = UNSAFE.arrayBaseOffset(type);
            System.arraycopy(from, (int) ((start - base) / scale), to, (int) ((at - base) / scale),
                    (int) (bytes / scale));
            return;
        }
        // Two views of one array may overlap.
        Object source = from == to ? ((byte[]) from).clone() : from;
        for (long i = 0; i < bytes; i++) {
            UNSAFE.putByte(to, at + i, UNSAFE.getByte(source, start + (i ^ size - 1)));
        }
    }

    public char getCharUnaligned(Scope scope, Object array, long at, boolean swap) {
        char value = UNSAFE.getChar(array, at);
        return swap ? Character.reverseBytes(value) : value;
    }

    public void putCharUnaligned(Scope scope, Object array, long at, char value, boolean swap) {
        UNSAFE.putChar(array, at, swap ? Character.reverseBytes(value) : value);
    }

    public short getShortUnaligned(Scope scope, Object array, long at, boolean swap) {
        short value = UNSAFE.getShort(array, at);
        return swap ? Short.reverseBytes(value) : value;
    }

    public void putShortUnaligned(Scope scope, Object array, long at, short value, boolean swap) {
        UNSAFE.putShort(array, at, swap ? Short.reverseBytes(value) : value);
    }

    public int getIntUnaligned(Scope scope, Object array, long at, boolean swap) {
        int value = UNSAFE.getInt(array, at);
        return swap ? Integer.reverseBytes(value) : value;
    }

    public void putIntUnaligned(Scope scope, Object array, long at, int value, boolean swap) {
        UNSAFE.putInt(array, at, swap ? Integer.reverseBytes(value) : value);
    }

    public long getLongUnaligned(Scope scope, Object array, long at, boolean swap) {
        long value = UNSAFE.getLong(array, at);
        return swap ? Long.reverseBytes(value) : value;
    }

    public void putLongUnaligned(Scope scope, Object array, long at, long value, boolean swap) {
        UNSAFE.putLong(array, at, swap ? Long.reverseBytes(value) : value);
    }

    public void copyMemory(Scope scope, Scope other,
            Object from, long start, Object to, long at, long bytes) {
        copy(from, start, to, at, bytes, 1);
    }

    public void copySwapMemory(Scope scope, Scope other,
            Object from, long start, Object to, long at, long bytes, long size) {
        copy(from, start, to, at, bytes, size);
    }

    public int vectorizedMismatch(Scope scope, Scope other,
            Object from, long start, Object to, long at, int length, int shift) {
        return ArraysSupport.vectorizedMismatch(from, start, to, at, length, shift);
    }

    public char getCharUnaligned(MemorySessionImpl scope, Object array, long at, boolean swap) {
        char value = UNSAFE.getChar(array, at);
        return swap ? Character.reverseBytes(value) : value;
    }

    public void putCharUnaligned(
            MemorySessionImpl scope, Object array, long at, char value, boolean swap) {
        UNSAFE.putChar(array, at, swap ? Character.reverseBytes(value) : value);
    }

    public short getShortUnaligned(MemorySessionImpl scope, Object array, long at, boolean swap) {
        short value = UNSAFE.getShort(array, at);
        return swap ? Short.reverseBytes(value) : value;
    }

    public void putShortUnaligned(
            MemorySessionImpl scope, Object array, long at, short value, boolean swap) {
        UNSAFE.putShort(array, at, swap ? Short.reverseBytes(value) : value);
    }

    public int getIntUnaligned(MemorySessionImpl scope, Object array, long at, boolean swap) {
        int value = UNSAFE.getInt(array, at);
        return swap ? Integer.reverseBytes(value) : value;
    }

    public void putIntUnaligned(
            MemorySessionImpl scope, Object array, long at, int value, boolean swap) {
        UNSAFE.putInt(array, at, swap ? Integer.reverseBytes(value) : value);
    }

    public long getLongUnaligned(MemorySessionImpl scope, Object array, long at, boolean swap) {
        long value = UNSAFE.getLong(array, at);
        return swap ? Long.reverseBytes(value) : value;
    }

    public void putLongUnaligned(
            MemorySessionImpl scope, Object array, long at, long value, boolean swap) {
        UNSAFE.putLong(array, at, swap ? Long.reverseBytes(value) : value);
    }

    public void copyMemory(MemorySessionImpl scope, MemorySessionImpl other,
            Object from, long start, Object to, long at, long bytes) {
        copy(from, start, to, at, bytes, 1);
    }

    public void copySwapMemory(MemorySessionImpl scope, MemorySessionImpl other,
            Object from, long start, Object to, long at, long bytes, long size) {
        copy(from, start, to, at, bytes, size);
    }

    public int vectorizedMismatch(MemorySessionImpl scope, MemorySessionImpl other,
            Object from, long start, Object to, long at, int length, int shift) {
        return ArraysSupport.vectorizedMismatch(from, start, to, at, length, shift);
    }
}
