package java.io;

import dalvik.system.VMMembers;
import java.lang.reflect.Executable;
import java.lang.reflect.Field;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.Arrays;
import java.util.Comparator;
import java.util.function.Function;
import libcore.reflect.Descriptors;

/** The serialVersionUID of a class that states none: a hash of its shape, by section 4.6. */
final class SerialVersion {
    private static final int CLASS_BITS =
            Modifier.PUBLIC | Modifier.FINAL | Modifier.INTERFACE | Modifier.ABSTRACT;

    private SerialVersion() {}

    static long of(Class<?> type) {
        ByteArrayOutputStream shape = new ByteArrayOutputStream();
        try {
            describe(type, new DataOutputStream(shape));
            byte[] hash = MessageDigest.getInstance("SHA-1").digest(shape.toByteArray());
            return ByteBuffer.wrap(hash).order(ByteOrder.LITTLE_ENDIAN).getLong();
        } catch (IOException | NoSuchAlgorithmException impossible) {
            throw new AssertionError(impossible);
        }
    }

    private static void describe(Class<?> type, DataOutput out) throws IOException {
        Method[] methods = type.getDeclaredMethods();
        int modifiers = type.getModifiers() & CLASS_BITS;
        boolean isMarker = type.isInterface() && methods.length == 0;
        out.writeUTF(type.getName());
        out.writeInt(isMarker ? modifiers & ~Modifier.ABSTRACT : modifiers);
        if (type.isArray()) {
            return;
        }
        for (Class<?> each : sorted(type.getInterfaces(), Class::getName)) {
            out.writeUTF(each.getName());
        }
        for (Field field : sorted(type.getDeclaredFields(), Field::getName)) {
            int flags = field.getModifiers() & Modifier.fieldModifiers();
            if (!Modifier.isPrivate(flags)
                    || (flags & (Modifier.STATIC | Modifier.TRANSIENT)) == 0) {
                member(out, field.getName(), flags, field.getType().descriptorString());
            }
        }
        if (VMMembers.findMethod(type, "<clinit>", 0) >= 0) {
            member(out, "<clinit>", Modifier.STATIC, "()V");
        }
        executables(out, type.getDeclaredConstructors());
        executables(out, methods);
    }

    private static void executables(DataOutput out, Executable[] all) throws IOException {
        for (Executable each : sorted(all, one -> one.getName() + " " + descriptor(one))) {
            int flags = each.getModifiers() & Modifier.methodModifiers();
            if (!Modifier.isPrivate(flags)) {
                String name = each instanceof Method ? each.getName() : "<init>";
                member(out, name, flags, descriptor(each).replace('/', '.'));
            }
        }
    }

    private static String descriptor(Executable member) {
        Class<?> result = member instanceof Method method ? method.getReturnType() : void.class;
        return Descriptors.ofParameters(member.getParameterTypes()) + result.descriptorString();
    }

    private static void member(DataOutput out, String name, int flags, String descriptor)
            throws IOException {
        out.writeUTF(name);
        out.writeInt(flags);
        out.writeUTF(descriptor);
    }

    private static <T> T[] sorted(T[] all, Function<T, String> key) {
        Arrays.sort(all, Comparator.comparing(key));
        return all;
    }
}
