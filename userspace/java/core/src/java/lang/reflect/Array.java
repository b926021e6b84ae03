package java.lang.reflect;

import java.util.Objects;
import libcore.reflect.Boxes;
import libcore.reflect.Descriptors;

/** Makes and uses arrays whose type is known only at run time. */
public final class Array {
    private static final int MAX_DIMENSIONS = 255;

    private Array() {}

    private static native Object createArray(Class<?> component, int length);

    /** Throws IllegalArgumentException for what is no array. */
    public static native int getLength(Object array);

    public static Object newInstance(Class<?> component, int length) {
        if (Objects.requireNonNull(component) == void.class) {
            throw new IllegalArgumentException("Can't allocate an array of void");
        }
        return createArray(component, length);
    }

    /** DEX has no instruction for {@code new int[2][3]}, so that comes here too. */
    public static Object newInstance(Class<?> element, int... lengths) {
        if (lengths.length == 0 || lengths.length > MAX_DIMENSIONS) {
            throw new IllegalArgumentException("Bad number of dimensions: " + lengths.length);
        }
        for (int length : lengths) {
            if (length < 0) {
                throw new NegativeArraySizeException(Integer.toString(length));
            }
        }
        Class<?> component = element;
        for (int i = 1; i < lengths.length; i++) {
            component = newInstance(component, 0).getClass();
        }
        return nested(component, lengths, 0);
    }

    private static Object nested(Class<?> component, int[] lengths, int depth) {
        Object array = newInstance(component, lengths[depth]);
        for (int i = 0; depth + 1 < lengths.length && i < lengths[depth]; i++) {
            ((Object[]) array)[i] = nested(component.getComponentType(), lengths, depth + 1);
        }
        return array;
    }

    private static Class<?> componentOf(Object array) {
        Class<?> component = array.getClass().getComponentType();
        if (component == null) {
            throw new IllegalArgumentException("Not an array: " + array.getClass());
        }
        return component;
    }

    public static Object get(Object array, int index) {
        return switch (Descriptors.letterOf(componentOf(array))) {
            case 'Z' -> (Object) ((boolean[]) array)[index];
            case 'B' -> (Object) ((byte[]) array)[index];
            case 'C' -> (Object) ((char[]) array)[index];
            case 'S' -> (Object) ((short[]) array)[index];
            case 'I' -> (Object) ((int[]) array)[index];
            case 'J' -> (Object) ((long[]) array)[index];
            case 'F' -> (Object) ((float[]) array)[index];
            case 'D' -> (Object) ((double[]) array)[index];
            default -> ((Object[]) array)[index];
        };
    }

    public static void set(Object array, int index, Object given) {
        Class<?> component = componentOf(array);
        Object value = Boxes.convert(given, component);
        switch (Descriptors.letterOf(component)) {
            case 'Z' -> ((boolean[]) array)[index] = (Boolean) value;
            case 'B' -> ((byte[]) array)[index] = (Byte) value;
            case 'C' -> ((char[]) array)[index] = (Character) value;
            case 'S' -> ((short[]) array)[index] = (Short) value;
            case 'I' -> ((int[]) array)[index] = (Integer) value;
            case 'J' -> ((long[]) array)[index] = (Long) value;
            case 'F' -> ((float[]) array)[index] = (Float) value;
            case 'D' -> ((double[]) array)[index] = (Double) value;
            default -> ((Object[]) array)[index] = value;
        }
    }

    private static Object ofPrimitives(Object array) {
        if (!componentOf(array).isPrimitive()) {
            throw new IllegalArgumentException("Array has incompatible type: " + array.getClass());
        }
        return array;
    }

    private static Object read(Object array, int index, Class<?> as) {
        return Boxes.convert(get(ofPrimitives(array), index), as);
    }

    public static boolean getBoolean(Object array, int index) {
        return (Boolean) read(array, index, boolean.class);
    }

    public static byte getByte(Object array, int index) {
        return (Byte) read(array, index, byte.class);
    }

    public static char getChar(Object array, int index) {
        return (Character) read(array, index, char.class);
    }

    public static short getShort(Object array, int index) {
        return (Short) read(array, index, short.class);
    }

    public static int getInt(Object array, int index) {
        return (Integer) read(array, index, int.class);
    }

    public static long getLong(Object array, int index) {
        return (Long) read(array, index, long.class);
    }

    public static float getFloat(Object array, int index) {
        return (Float) read(array, index, float.class);
    }

    public static double getDouble(Object array, int index) {
        return (Double) read(array, index, double.class);
    }

    public static void setBoolean(Object array, int index, boolean value) {
        set(ofPrimitives(array), index, value);
    }

    public static void setByte(Object array, int index, byte value) {
        set(ofPrimitives(array), index, value);
    }

    public static void setChar(Object array, int index, char value) {
        set(ofPrimitives(array), index, value);
    }

    public static void setShort(Object array, int index, short value) {
        set(ofPrimitives(array), index, value);
    }

    public static void setInt(Object array, int index, int value) {
        set(ofPrimitives(array), index, value);
    }

    public static void setLong(Object array, int index, long value) {
        set(ofPrimitives(array), index, value);
    }

    public static void setFloat(Object array, int index, float value) {
        set(ofPrimitives(array), index, value);
    }

    public static void setDouble(Object array, int index, double value) {
        set(ofPrimitives(array), index, value);
    }
}
