package libcore.reflect;

import dalvik.system.EncodedAnnotation;
import dalvik.system.VMMembers;
import java.lang.annotation.Annotation;
import java.lang.annotation.Repeatable;
import java.lang.reflect.Array;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * Reads the annotations of a class or a member, which is named as {@link VMMembers} names it.
 * Besides the program's own, DEX has those of {@code dalvik.annotation}, for what a class file
 * keeps in attributes.
 */
public final class Annotations {
    private Annotations() {}

    /** The one of that type, still encoded, or null. */
    public static EncodedAnnotation find(Class<?> owner, int kind, int slot, String descriptor) {
        for (Object each : VMMembers.annotations(owner, kind, slot)) {
            if (((EncodedAnnotation) each).descriptor.equals(descriptor)) {
                return (EncodedAnnotation) each;
            }
        }
        return null;
    }

    /** The element {@code value} of the one of that type, or null. */
    public static Object value(Class<?> owner, int kind, int slot, String descriptor) {
        EncodedAnnotation found = find(owner, kind, slot, descriptor);
        return found == null ? null : found.get("value");
    }

    /** The generic signature, or null. DEX cuts it into pieces, so that they can be shared. */
    public static String signature(Class<?> owner, int kind, int slot) {
        if (!(value(owner, kind, slot, "Ldalvik/annotation/Signature;") instanceof Object[] all)) {
            return null;
        }
        StringBuilder signature = new StringBuilder();
        for (Object piece : all) {
            signature.append(piece);
        }
        return signature.toString();
    }

    /** The modifiers of a member in the source, from its flags in DEX. */
    public static int modifiers(Class<?> owner, int kind, int slot, int flags) {
        // The dexer opens a private member to the classes of its nest, and leaves this mark.
        boolean mayBeOpened = (flags & (Modifier.PRIVATE | Modifier.PROTECTED)) == 0
                && (!Modifier.isPublic(flags) || owner.isInterface());
        if (mayBeOpened && find(owner, kind, slot, "Lorg/morula/DeclaredPrivate;") != null) {
            return flags & ~Modifier.PUBLIC | Modifier.PRIVATE;
        }
        return flags;
    }

    public static Annotation[] declared(Class<?> owner, int kind, int slot) {
        return decode(VMMembers.annotations(owner, kind, slot), owner);
    }

    /** Those that are kept for run time. One whose class is missing is left out. */
    public static Annotation[] decode(Object[] encoded, Class<?> owner) {
        List<Annotation> visible = new ArrayList<>();
        for (Object each : encoded) {
            EncodedAnnotation annotation = (EncodedAnnotation) each;
            try {
                if (annotation.visibility == EncodedAnnotation.RUNTIME) {
                    visible.add(AnnotationFactory.create(annotation, owner));
                }
            } catch (TypeNotPresentException leftOut) {
                // Libraries often carry annotations that only their compiler needed.
            }
        }
        return visible.toArray(new Annotation[0]);
    }

    /** Whether subclasses inherit annotations of this type. */
    public static boolean inherited(Class<?> type) {
        return find(type, VMMembers.CLASS, 0, "Ljava/lang/annotation/Inherited;") != null;
    }

    public static Annotation[] withInherited(Class<?> type) {
        Map<Class<?>, Annotation> byType = new LinkedHashMap<>();
        if (type.getSuperclass() != null) {
            for (Annotation annotation : type.getSuperclass().getAnnotations()) {
                if (inherited(annotation.annotationType())) {
                    byType.put(annotation.annotationType(), annotation);
                }
            }
        }
        for (Annotation annotation : type.getDeclaredAnnotations()) {
            byType.put(annotation.annotationType(), annotation);
        }
        return byType.values().toArray(new Annotation[0]);
    }

    /** Those of one type among {@code all}, also from inside the container of repeated ones. */
    @SuppressWarnings("unchecked")
    public static <A extends Annotation> A[] byType(Annotation[] all, Class<A> type) {
        Repeatable repeatable = type.getDeclaredAnnotation(Repeatable.class);
        List<Object> found = new ArrayList<>();
        for (Annotation annotation : all) {
            if (annotation.annotationType() == type) {
                found.add(annotation);
            } else if (repeatable != null && annotation.annotationType() == repeatable.value()) {
                Collections.addAll(found, (Object[]) AnnotationFactory.get(annotation, "value"));
            }
        }
        return found.toArray((A[]) Array.newInstance(type, 0));
    }
}
