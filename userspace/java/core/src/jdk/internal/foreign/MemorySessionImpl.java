package jdk.internal.foreign;

/** JDK 21's type for the scope of memory outside the heap, of which there is none. */
public abstract class MemorySessionImpl {
    private MemorySessionImpl() {}
}
