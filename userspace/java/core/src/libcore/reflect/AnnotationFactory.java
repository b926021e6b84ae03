package libcore.reflect;

import dalvik.system.EncodedAnnotation;
import dalvik.system.EncodedReference;
import java.io.Serializable;
import java.lang.annotation.Annotation;
import java.lang.annotation.AnnotationTypeMismatchException;
import java.lang.annotation.IncompleteAnnotationException;
import java.lang.reflect.Array;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.lang.reflect.Proxy;
import java.util.Arrays;
import java.util.Map;
import java.util.Objects;
import java.util.StringJoiner;
import java.util.TreeMap;

/** Stands behind an annotation, which is a proxy of its interface. It prints as on Android 9. */
public final class AnnotationFactory implements InvocationHandler, Serializable {
    private static final long serialVersionUID = 1;

    private final Class<? extends Annotation> type;
    /** By name. Where a value cannot be had, it is the exception that asking for it throws. */
    private final TreeMap<String, Object> values = new TreeMap<>();

    private AnnotationFactory(EncodedAnnotation encoded, Class<?> owner) {
        type = Descriptors.load(encoded.descriptor, owner).asSubclass(Annotation.class);
        for (Method element : type.getDeclaredMethods()) {
            if (!Modifier.isAbstract(element.getModifiers())) {
                continue;
            }
            Object given = encoded.get(element.getName());
            Object value;
            try {
                value = given != null ? decode(given, element, owner) : element.getDefaultValue();
            } catch (TypeNotPresentException | EnumConstantNotPresentException
                    | AnnotationTypeMismatchException failure) {
                value = failure;
            }
            values.put(element.getName(),
                    value != null
                    ? value : new IncompleteAnnotationException(type, element.getName()));
        }
    }

    static Annotation create(EncodedAnnotation encoded, Class<?> owner) {
        AnnotationFactory handler = new AnnotationFactory(encoded, owner);
        Class<?>[] interfaces = {handler.type};
        return (Annotation) Proxy.newProxyInstance(
                handler.type.getClassLoader(), interfaces, handler);
    }

    /** Turns a value of DEX into what {@code element} returns. */
    public static Object decode(Object encoded, Method element, Class<?> owner) {
        Class<?> wanted = element.getReturnType();
        if (!wanted.isArray()) {
            return decodeOne(encoded, wanted, element, owner);
        }
        Object[] all = encoded instanceof Object[] many ? many : new Object[] {encoded};
        Object array = Array.newInstance(wanted.getComponentType(), all.length);
        for (int i = 0; i < all.length; i++) {
            Array.set(array, i, decodeOne(all[i], wanted.getComponentType(), element, owner));
        }
        return array;
    }

    private static Object decodeOne(
            Object encoded, Class<?> wanted, Method element, Class<?> owner) {
        Object value = encoded;
        if (encoded instanceof EncodedAnnotation nested) {
            value = create(nested, owner);
        } else if (encoded instanceof EncodedReference reference) {
            Class<?> named = Descriptors.load(reference.descriptor, owner);
            value = reference.name == null ? named : constant(named, reference.name);
        }
        if (wanted.isPrimitive() ? Boxes.primitiveOf(value) != wanted : !wanted.isInstance(value)) {
            throw new AnnotationTypeMismatchException(element, String.valueOf(value));
        }
        return value;
    }

    @SuppressWarnings({"unchecked", "rawtypes"})
    private static Object constant(Class type, String name) {
        try {
            return Enum.valueOf(type, name);
        } catch (IllegalArgumentException missing) {
            throw new EnumConstantNotPresentException(type, name);
        }
    }

    /** An element of any annotation, ours or one that a program implemented. */
    static Object get(Annotation annotation, String name) {
        try {
            Method element = annotation.annotationType().getDeclaredMethod(name);
            element.setAccessible(true);
            return element.invoke(annotation);
        } catch (ReflectiveOperationException failure) {
            return failure;
        }
    }

    @Override
    public Object invoke(Object proxy, Method method, Object[] arguments) {
        if (arguments != null) {
            return proxy == arguments[0] || isEqualTo(arguments[0]);
        }
        return switch (method.getName()) {
            case "annotationType" -> type;
            case "hashCode" -> hash();
            case "toString" -> describe();
            default -> copyOf(values.get(method.getName()));
        };
    }

    private static Object copyOf(Object value) {
        if (value instanceof RuntimeException failure) {
            throw failure;
        }
        if (!value.getClass().isArray()) {
            return value;
        }
        int length = Array.getLength(value);
        Object copy = Array.newInstance(value.getClass().getComponentType(), length);
        System.arraycopy(value, 0, copy, 0, length);
        return copy;
    }

    private boolean isEqualTo(Object other) {
        if (!type.isInstance(other)) {
            return false;
        }
        for (Map.Entry<String, Object> element : values.entrySet()) {
            if (!Objects.deepEquals(
                    element.getValue(), get((Annotation) other, element.getKey()))) {
                return false;
            }
        }
        return true;
    }

    private int hash() {
        int sum = 0;
        for (Map.Entry<String, Object> element : values.entrySet()) {
            // An array of one hashes as 31 plus its element, whatever kind of array that is.
            int value = Arrays.deepHashCode(new Object[] {element.getValue()}) - 31;
            sum += 127 * element.getKey().hashCode() ^ value;
        }
        return sum;
    }

    private String describe() {
        StringJoiner text = new StringJoiner(", ", "@" + type.getName() + "(", ")");
        for (Map.Entry<String, Object> element : values.entrySet()) {
            String bracketed = Arrays.deepToString(new Object[] {element.getValue()});
            text.add(element.getKey() + "=" + bracketed.substring(1, bracketed.length() - 1));
        }
        return text.toString();
    }
}
