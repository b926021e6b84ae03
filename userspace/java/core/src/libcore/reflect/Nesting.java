package libcore.reflect;

import dalvik.system.EncodedAnnotation;
import dalvik.system.EncodedReference;
import dalvik.system.VMMembers;
import java.lang.reflect.Executable;
import java.lang.reflect.Members;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.List;

/** Which class is declared inside which. To the VM all are alike; DEX says it in annotations. */
public final class Nesting {
    private static final String INNER_CLASS = "Ldalvik/annotation/InnerClass;";
    private static final String ENCLOSING_CLASS = "Ldalvik/annotation/EnclosingClass;";
    private static final String ENCLOSING_METHOD = "Ldalvik/annotation/EnclosingMethod;";
    private static final String MEMBER_CLASSES = "Ldalvik/annotation/MemberClasses;";

    private Nesting() {}

    private static EncodedAnnotation inner(Class<?> type) {
        return Annotations.find(type, VMMembers.CLASS, 0, INNER_CLASS);
    }

    private static Object value(Class<?> type, String annotation) {
        return Annotations.value(type, VMMembers.CLASS, 0, annotation);
    }

    /** The modifiers in the source. The class's own flags cannot say private or static. */
    public static int modifiers(Class<?> type, int flags) {
        EncodedAnnotation inner = inner(type);
        return inner != null && inner.get("accessFlags") instanceof Integer given ? given : flags;
    }

    public static boolean isAnonymous(Class<?> type) {
        EncodedAnnotation inner = inner(type);
        return inner != null && inner.get("name") == null;
    }

    public static String simpleName(Class<?> type) {
        if (type.isArray()) {
            return simpleName(type.getComponentType()) + "[]";
        }
        EncodedAnnotation inner = inner(type);
        if (inner != null) {
            return inner.get("name") instanceof String name ? name : "";
        }
        return type.getName().substring(type.getName().lastIndexOf('.') + 1);
    }

    /** Null for a class that source code elsewhere cannot name. */
    public static String canonicalName(Class<?> type) {
        if (type.isArray()) {
            String component = canonicalName(type.getComponentType());
            return component == null ? null : component + "[]";
        }
        if (inner(type) == null) {
            return type.getName();
        }
        Class<?> declaring = declaringClass(type);
        String outer = declaring == null ? null : canonicalName(declaring);
        return outer == null ? null : outer + "." + simpleName(type);
    }

    /** The class that this is a member of, or null. */
    public static Class<?> declaringClass(Class<?> type) {
        return value(type, ENCLOSING_CLASS) instanceof EncodedReference outer && !isAnonymous(type)
                ? Descriptors.load(outer.descriptor, type)
                : null;
    }

    public static Class<?> enclosingClass(Class<?> type) {
        Object outer = value(type, ENCLOSING_CLASS);
        outer = outer != null ? outer : value(type, ENCLOSING_METHOD);
        return outer instanceof EncodedReference found
                ? Descriptors.load(found.descriptor, type)
                : null;
    }

    public static Executable enclosingExecutable(Class<?> type) {
        return value(type, ENCLOSING_METHOD) instanceof EncodedReference method
                ? Members.executable(enclosingClass(type), method.name, method.signature)
                : null;
    }

    public static Class<?>[] memberClasses(Class<?> type) {
        try {
            return Descriptors.loadAll(value(type, MEMBER_CLASSES), type);
        } catch (TypeNotPresentException missing) {
            Error error = new NoClassDefFoundError(missing.typeName());
            error.initCause(missing.getCause());
            throw error;
        }
    }

    /** Its own, and those of its superclasses. */
    public static Class<?>[] publicMemberClasses(Class<?> type) {
        List<Class<?>> found = new ArrayList<>();
        for (Class<?> owner = type; owner != null; owner = owner.getSuperclass()) {
            for (Class<?> member : memberClasses(owner)) {
                if (Modifier.isPublic(member.getModifiers())) {
                    found.add(member);
                }
            }
        }
        return found.toArray(new Class<?>[0]);
    }
}
