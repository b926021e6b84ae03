package libcore.reflect;

import dalvik.system.EncodedReference;

/** DEX's names for types, such as {@code I} and {@code [Ljava/lang/String;}. */
public final class Descriptors {
    private static final String LETTERS = "ZBCSIJFDV";
    private static final Class<?>[] PRIMITIVES = {
        boolean.class, byte.class, char.class, short.class, int.class, long.class, float.class,
        double.class, void.class,
    };

    private Descriptors() {}

    public static String of(Class<?> type) {
        if (type.isPrimitive()) {
            return String.valueOf(letterOf(type));
        }
        String path = type.getName().replace('.', '/');
        return type.isArray() ? path : "L" + path + ";";
    }

    /** A primitive's descriptor, or L for any reference. */
    public static char letterOf(Class<?> type) {
        for (int i = 0; i < PRIMITIVES.length; i++) {
            if (PRIMITIVES[i] == type) {
                return LETTERS.charAt(i);
            }
        }
        return 'L';
    }

    /** The primitive type of that name, or null. */
    public static Class<?> primitiveNamed(String name) {
        for (Class<?> primitive : PRIMITIVES) {
            if (primitive.getName().equals(name)) {
                return primitive;
            }
        }
        return null;
    }

    /** The start of the descriptor of a method that takes these. Null if one of them is. */
    public static String ofParameters(Class<?>[] types) {
        StringBuilder text = new StringBuilder("(");
        for (Class<?> type : types) {
            if (type == null) {
                return null;
            }
            text.append(of(type));
        }
        return text.append(')').toString();
    }

    /** Loads a type as the code of {@code context} would see it. */
    public static Class<?> load(String descriptor, Class<?> context) {
        if (descriptor.length() == 1) {
            return PRIMITIVES[LETTERS.indexOf(descriptor.charAt(0))];
        }
        String name = descriptor.replace('/', '.');
        name = name.startsWith("L") ? name.substring(1, name.length() - 1) : name;
        try {
            return Class.forName(name, false, context.getClassLoader());
        } catch (ClassNotFoundException missing) {
            throw new TypeNotPresentException(name, missing);
        }
    }

    /** Loads an annotation's array of types, which may be null. */
    public static Class<?>[] loadAll(Object references, Class<?> context) {
        Object[] all = references == null ? new Object[0] : (Object[]) references;
        Class<?>[] types = new Class<?>[all.length];
        for (int i = 0; i < all.length; i++) {
            types[i] = load(((EncodedReference) all[i]).descriptor, context);
        }
        return types;
    }
}
