package java.lang;

import java.util.Collections;
import java.util.Map;
import java.util.Objects;
import java.util.WeakHashMap;

/** A value that is computed once for each class. It is kept in the class, and lives as long. */
public abstract class ClassValue<T> {
    private static final Object NULL = new Object();

    protected ClassValue() {}

    protected abstract T computeValue(Class<?> type);

    @SuppressWarnings("unchecked")
    public T get(Class<?> type) {
        Map<Object, Object> values = valuesOf(type);
        Object value = values.get(this);
        if (value == null) {
            // With no lock held, so that it may ask for other values. The first to finish wins.
            Object computed = Objects.requireNonNullElse(computeValue(type), NULL);
            value = Objects.requireNonNullElse(values.putIfAbsent(this, computed), computed);
        }
        return value == NULL ? null : (T) value;
    }

    public void remove(Class<?> type) {
        valuesOf(type).remove(this);
    }

    private static synchronized Map<Object, Object> valuesOf(Class<?> type) {
        if (type.classValues == null) {
            type.classValues = Collections.synchronizedMap(new WeakHashMap<>());
        }
        return type.classValues;
    }
}
