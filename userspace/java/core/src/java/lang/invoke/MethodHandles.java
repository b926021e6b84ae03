package java.lang.invoke;

import dalvik.system.VMMembers;
import java.nio.ByteOrder;

/** Only what the JDK's classes use to get a {@link VarHandle}. There are no method handles. */
public final class MethodHandles {
    private static final Lookup LOOKUP = new Lookup();

    private MethodHandles() {}

    public static Lookup lookup() {
        return LOOKUP;
    }

    public static Lookup privateLookupIn(Class<?> type, Lookup caller) {
        return LOOKUP;
    }

    public static VarHandle arrayElementVarHandle(Class<?> array) {
        return VarHandle.ofElements(array);
    }

    public static VarHandle byteArrayViewVarHandle(Class<?> view, ByteOrder order) {
        return VarHandle.ofBytes(view, order == ByteOrder.BIG_ENDIAN);
    }

    /** Finds fields. It checks no access, as {@code setAccessible} would open them all anyway. */
    public static final class Lookup {
        private Lookup() {}

        public VarHandle findVarHandle(Class<?> owner, String name, Class<?> type)
                throws NoSuchFieldException {
            for (Class<?> each = owner; each != null; each = each.getSuperclass()) {
                int slot = VMMembers.findField(each, name);
                if (slot >= 0) {
                    return VarHandle.ofField(each, slot, type);
                }
            }
            throw new NoSuchFieldException(owner.getName() + "." + name);
        }

        public VarHandle findStaticVarHandle(Class<?> owner, String name, Class<?> type)
                throws NoSuchFieldException {
            return findVarHandle(owner, name, type);
        }
    }
}
