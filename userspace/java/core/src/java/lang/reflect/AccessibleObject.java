package java.lang.reflect;

import dalvik.system.VMStack;
import java.lang.annotation.Annotation;
import jdk.internal.reflect.Reflection;

/** A member whose access check can be turned off. With no modules, that always succeeds. */
public class AccessibleObject implements AnnotatedElement {
    /** The VM reads this. */
    boolean override;

    protected AccessibleObject() {}

    public static void setAccessible(AccessibleObject[] all, boolean accessible) {
        for (AccessibleObject each : all) {
            each.setAccessible(accessible);
        }
    }

    public void setAccessible(boolean accessible) {
        // Only the machine makes these, and it trusts what is in them.
        if (accessible && this instanceof Constructor<?> constructor
                && constructor.getDeclaringClass() == Class.class) {
            throw new SecurityException("Can not make a java.lang.Class constructor accessible");
        }
        override = accessible;
    }

    public boolean isAccessible() {
        return override;
    }

    /** Whether the caller may use this member on {@code target}, which is null for a static one. */
    public final boolean canAccess(Object target) {
        Member member = (Member) this;
        return override || Reflection.canAccess(VMStack.getStackClass(1),
                member.getDeclaringClass(), target == null ? null : target.getClass(),
                member.getModifiers());
    }

    /** Throws unless the code of {@code caller} could name this member on a {@code target}. */
    static void checkAccess(Member member, Class<?> caller, Class<?> target)
            throws IllegalAccessException {
        if (!Reflection.canAccess(
                caller, member.getDeclaringClass(), target, member.getModifiers())) {
            throw new IllegalAccessException("Class java.lang.Class<" + caller.getName()
                    + "> cannot access " + member);
        }
    }

    @Override
    public <A extends Annotation> A getAnnotation(Class<A> type) {
        return getDeclaredAnnotation(type);
    }

    @Override
    public Annotation[] getAnnotations() {
        return getDeclaredAnnotations();
    }

    @Override
    public Annotation[] getDeclaredAnnotations() {
        throw new UnsupportedOperationException("each kind of member overrides this");
    }
}
