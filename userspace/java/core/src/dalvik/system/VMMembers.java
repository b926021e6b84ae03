package dalvik.system;

/**
 * The fields and methods of a class, as its DEX file has them. A member is a class and a slot,
 * which counts from 0. ART has natives on Class, Field and Method instead.
 */
public final class VMMembers {
    // Whose annotations are meant.
    public static final int CLASS = 0;
    public static final int FIELD = 1;
    public static final int METHOD = 2;
    public static final int PARAMETERS = 3;

    private VMMembers() {}

    /** Constructors and the static initializer count as methods. */
    public static native int methodCount(Class<?> type);

    /** The first slot with that name, at or after {@code from}, or -1. */
    public static native int findMethod(Class<?> type, String name, int from);

    public static native String methodName(Class<?> type, int slot);

    public static native int methodFlags(Class<?> type, int slot);

    public static native String methodDescriptor(Class<?> type, int slot);

    /** Loads the type of the result, and then those of the parameters. */
    public static native Class<?>[] methodTypes(Class<?> type, int slot);

    public static native int fieldCount(Class<?> type);

    public static native String fieldName(Class<?> type, int slot);

    public static native int fieldFlags(Class<?> type, int slot);

    public static native Class<?> fieldType(Class<?> type, int slot);

    public static native long fieldOffset(Class<?> type, int slot);

    /** The object that a static field's offset counts from. */
    public static native Object staticBase(Class<?> type, int slot);

    /** An array of {@link EncodedAnnotation}; for parameters, an array of such arrays. */
    public static native Object[] annotations(Class<?> type, int kind, int slot);

    /** Runs a constructor with no parameters on an object that none has run on. */
    public static native void construct(Object blank, Class<?> declaring, int slot);

    /** The slot of a field, or -1. */
    public static int findField(Class<?> type, String name) {
        int slot = fieldCount(type) - 1;
        while (slot >= 0 && !name.equals(fieldName(type, slot))) {
            slot--;
        }
        return slot;
    }
}
