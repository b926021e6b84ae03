package jdk.internal.reflect;

import dalvik.system.VMStack;
import java.lang.reflect.Modifier;

/** Who is calling, and what Java's rules let it use. */
public final class Reflection {
    private Reflection() {}

    /** The class that called the method that calls this. */
    public static Class<?> getCallerClass() {
        return VMStack.getStackClass(2);
    }

    /**
     * Whether {@code caller} may use a member of {@code owner}, on an object of {@code target} or,
     * with null, on none. As in ART, a public member is open even if its class is not.
     */
    public static boolean canAccess(
            Class<?> caller, Class<?> owner, Class<?> target, int modifiers) {
        if (caller == null || caller == owner || Modifier.isPublic(modifiers)) {
            return true;
        }
        if (Modifier.isPrivate(modifiers)) {
            return false;
        }
        if (caller.getClassLoader() == owner.getClassLoader()
                && caller.getPackageName().equals(owner.getPackageName())) {
            return true;
        }
        return Modifier.isProtected(modifiers)
                && owner.isAssignableFrom(caller)
                && (target == null || caller.isAssignableFrom(target));
    }
}
