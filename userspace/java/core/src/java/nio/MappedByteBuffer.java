package java.nio;

import jdk.internal.misc.Unsafe;

/** As on a JVM, the superclass of direct buffers. None of them maps a file. */
public abstract sealed class MappedByteBuffer extends ByteBuffer permits DirectByteBuffer {
    MappedByteBuffer(byte[] bytes, int offset, int capacity) {
        super(-1, 0, capacity, capacity, bytes, offset, null);
        address = Unsafe.ARRAY_BYTE_BASE_OFFSET + offset;
    }
}
