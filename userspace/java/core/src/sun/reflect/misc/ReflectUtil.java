package sun.reflect.misc;

import java.lang.reflect.Member;
import jdk.internal.reflect.Reflection;

/** The checks that the JDK's field updaters and generic types ask for. */
public final class ReflectUtil {
    private ReflectUtil() {}

    public static void ensureMemberAccess(Class<?> caller, Class<?> owner, Object target, int flags)
            throws IllegalAccessException {
        if (!Reflection.canAccess(
                caller, owner, target == null ? null : target.getClass(), flags)) {
            throw new IllegalAccessException(caller + " cannot access a member of " + owner);
        }
    }

    // Only a security manager would close a package, and there is none.

    public static boolean needsPackageAccessCheck(ClassLoader from, ClassLoader to) {
        return false;
    }

    public static void checkPackageAccess(Class<?> type) {}

    public static void conservativeCheckMemberAccess(Member member) {}
}
