package java.lang.reflect;

import java.lang.annotation.Annotation;
import java.util.Objects;
import libcore.reflect.Annotations;

/** Something that can be annotated. */
public interface AnnotatedElement {
    <A extends Annotation> A getAnnotation(Class<A> type);

    Annotation[] getAnnotations();

    Annotation[] getDeclaredAnnotations();

    default boolean isAnnotationPresent(Class<? extends Annotation> type) {
        return getAnnotation(type) != null;
    }

    default <A extends Annotation> A getDeclaredAnnotation(Class<A> type) {
        Objects.requireNonNull(type, "annotationType == null");
        for (Annotation annotation : getDeclaredAnnotations()) {
            if (type.isInstance(annotation)) {
                return type.cast(annotation);
            }
        }
        return null;
    }

    default <A extends Annotation> A[] getAnnotationsByType(Class<A> type) {
        return getDeclaredAnnotationsByType(type);
    }

    default <A extends Annotation> A[] getDeclaredAnnotationsByType(Class<A> type) {
        return Annotations.byType(getDeclaredAnnotations(), type);
    }
}
