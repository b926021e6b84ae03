package dalvik.system;

/** An annotation as DEX holds it, with no class loaded. The VM fills the fields. */
public final class EncodedAnnotation {
    public static final int RUNTIME = 1;

    public int visibility;
    public String descriptor;
    public String[] names;
    /** Each is a box, a String, an EncodedReference, an Object[], an EncodedAnnotation or null. */
    public Object[] values;

    private EncodedAnnotation() {}

    /** The value of an element, or null. */
    public Object get(String name) {
        for (int i = 0; i < names.length; i++) {
            if (names[i].equals(name)) {
                return values[i];
            }
        }
        return null;
    }
}
