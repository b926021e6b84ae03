package dalvik.system;

/** A type, an enum constant or a method that an annotation names. The VM fills the fields. */
public final class EncodedReference {
    /** The type, or the member's class. */
    public String descriptor;
    /** Null for a type. */
    public String name;
    /** Only a method has one. */
    public String signature;

    private EncodedReference() {}
}
