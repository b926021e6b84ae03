package libcore.reflect;

/** The conversions of primitives that reflection allows: unboxing, and then widening. */
public final class Boxes {
    /** Each widens to those after it. A char widens as a short does. */
    private static final String WIDENING = "BSIJFD";

    private Boxes() {}

    /** The type that a box holds, or null if it is none. */
    public static Class<?> primitiveOf(Object box) {
        if (box instanceof Integer) {
            return int.class;
        } else if (box instanceof Long) {
            return long.class;
        } else if (box instanceof Boolean) {
            return boolean.class;
        } else if (box instanceof Double) {
            return double.class;
        } else if (box instanceof Float) {
            return float.class;
        } else if (box instanceof Character) {
            return char.class;
        } else if (box instanceof Short) {
            return short.class;
        }
        return box instanceof Byte ? byte.class : null;
    }

    /** A value in the form that a variable of {@code type} holds, if it may be assigned to one. */
    public static Object convert(Object value, Class<?> type) {
        Class<?> held = type.isPrimitive() ? primitiveOf(value) : null;
        if (type.isPrimitive() ? held == type : value == null || type.isInstance(value)) {
            return value;
        }
        int from = held == null
                ? -1
                : WIDENING.indexOf(held == char.class ? 'S' : Descriptors.letterOf(held));
        char to = Descriptors.letterOf(type);
        if (from < 0 || WIDENING.indexOf(to) <= from) {
            String got = value == null ? "null" : value.getClass().getTypeName();
            throw new IllegalArgumentException("expected " + type.getTypeName() + ", got " + got);
        }
        Number number = value instanceof Character letter ? (Number) (int) letter : (Number) value;
        return switch (to) {
            case 'S' -> (Object) number.shortValue();
            case 'I' -> (Object) number.intValue();
            case 'J' -> (Object) number.longValue();
            case 'F' -> (Object) number.floatValue();
            default -> (Object) number.doubleValue();
        };
    }
}
