package java.lang.reflect;

import dalvik.system.VMMembers;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import jdk.internal.misc.Unsafe;
import libcore.reflect.Annotations;
import libcore.reflect.Descriptors;

/** Finds fields, methods and constructors for {@link Class}. Not for apps. */
public final class Members {
    private static final String CONSTRUCTOR = "<init>";
    private static final Class<?>[] NO_TYPES = {};

    private Members() {}

    /** In the order of the source if our dexer noted it, and else in DEX's, which is by name. */
    public static Field[] declaredFields(Class<?> type) {
        Field[] fields = new Field[VMMembers.fieldCount(type)];
        for (int slot = 0; slot < fields.length; slot++) {
            fields[slot] = new Field(type, slot);
        }
        Object order = Annotations.value(type, VMMembers.CLASS, 0, "Lorg/morula/FieldOrder;");
        if (order instanceof Object[] names) {
            Map<Object, Integer> places = new HashMap<>();
            for (Object name : names) {
                places.putIfAbsent(name, places.size());
            }
            Arrays.sort(fields, (first, second) -> places.getOrDefault(first.getName(), -1)
                    - places.getOrDefault(second.getName(), -1));
        }
        return fields;
    }

    public static Field[] publicFields(Class<?> type) {
        List<Field> found = new ArrayList<>();
        for (Class<?> owner : withSupertypes(type, new LinkedHashSet<>())) {
            for (Field field : declaredFields(owner)) {
                if (Modifier.isPublic(field.getModifiers())) {
                    found.add(field);
                }
            }
        }
        return found.toArray(new Field[0]);
    }

    /** Adds the class, then its interfaces, then its superclass: the order that fields hide in. */
    private static Set<Class<?>> withSupertypes(Class<?> type, Set<Class<?>> all) {
        if (type != null && all.add(type)) {
            for (Class<?> each : type.getInterfaces()) {
                withSupertypes(each, all);
            }
            withSupertypes(type.getSuperclass(), all);
        }
        return all;
    }

    /** A public field, also an inherited one; or else any that the class itself declares. */
    public static Field field(Class<?> type, String name, boolean isPublic)
            throws NoSuchFieldException {
        Objects.requireNonNull(name, "name == null");
        if (!isPublic) {
            int slot = VMMembers.findField(type, name);
            if (slot < 0) {
                throw new NoSuchFieldException(
                        "No field " + name + " in class " + Descriptors.of(type));
            }
            return new Field(type, slot);
        }
        for (Class<?> owner : withSupertypes(type, new LinkedHashSet<>())) {
            int slot = VMMembers.findField(owner, name);
            if (slot >= 0 && Modifier.isPublic(VMMembers.fieldFlags(owner, slot))) {
                return new Field(owner, slot);
            }
        }
        throw new NoSuchFieldException(name);
    }

    public static Method[] declaredMethods(Class<?> type) {
        List<Method> found = new ArrayList<>();
        for (int slot = 0, count = VMMembers.methodCount(type); slot < count; slot++) {
            String name = VMMembers.methodName(type, slot);
            // Nor the bridges that our dexer adds for a nest, which the source does not have.
            if (name.charAt(0) != '<' && !name.startsWith("-$$Nest$")) {
                found.add(new Method(type, slot, name));
            }
        }
        return found.toArray(new Method[0]);
    }

    /** Its own and the inherited ones, without those that are overridden. */
    public static Method[] publicMethods(Class<?> type) {
        Map<String, List<Method>> bySignature = new LinkedHashMap<>();
        for (Class<?> owner : withSupertypes(type, new LinkedHashSet<>())) {
            for (Method method : declaredMethods(owner)) {
                if (isPublicMember(method, type)) {
                    List<Method> rivals = bySignature.computeIfAbsent(
                            method.getName() + method.descriptor(), none -> new ArrayList<>(1));
                    if (!isOverridden(method, rivals)) {
                        rivals.removeIf(rival -> overrides(method, rival));
                        rivals.add(method);
                    }
                }
            }
        }
        List<Method> found = new ArrayList<>();
        bySignature.values().forEach(found::addAll);
        return found.toArray(new Method[0]);
    }

    /** An interface's static methods are not inherited. */
    private static boolean isPublicMember(Method method, Class<?> of) {
        Class<?> owner = method.declaringClass;
        return Modifier.isPublic(method.getModifiers())
                && (owner == of || !owner.isInterface() || !Modifier.isStatic(method.flags));
    }

    private static boolean isOverridden(Method method, List<Method> rivals) {
        for (Method rival : rivals) {
            if (overrides(rival, method)) {
                return true;
            }
        }
        return false;
    }

    /** Of two with one signature, a class's beats an interface's, and else the subtype's wins. */
    private static boolean overrides(Method method, Method other) {
        Class<?> owner = method.declaringClass;
        Class<?> otherOwner = other.declaringClass;
        return owner.isInterface() == otherOwner.isInterface()
                ? otherOwner.isAssignableFrom(owner)
                : otherOwner.isInterface();
    }

    /** A public method, also an inherited one; or else any that the class itself declares. */
    public static Method method(Class<?> type, String name, Class<?>[] types, boolean isPublic)
            throws NoSuchMethodException {
        Class<?>[] parameters = types == null ? NO_TYPES : types;
        Method best = null;
        if (!name.startsWith("<")) {
            best = bestIn(type, name, parameters, isPublic ? type : null, null);
        }
        if (best == null && isPublic && !name.startsWith("<")) {
            for (Class<?> owner : withSupertypes(type, new LinkedHashSet<>())) {
                best = bestIn(owner, name, parameters, type, best);
            }
        }
        if (best == null) {
            throw missing(type, name, parameters);
        }
        return best;
    }

    /** Improves on {@code best} with the methods of {@code owner}: the narrowest result wins. */
    private static Method bestIn(
            Class<?> owner, String name, Class<?>[] parameters, Class<?> publicIn, Method best) {
        int slot = -1;
        while ((slot = next(owner, name, parameters, slot + 1)) >= 0) {
            Method method = new Method(owner, slot, name);
            if (publicIn != null && !isPublicMember(method, publicIn)) {
                continue;
            }
            if (best == null || (best.getReturnType() == method.getReturnType()
                    ? overrides(method, best)
                    : best.getReturnType().isAssignableFrom(method.getReturnType()))) {
                best = method;
            }
        }
        return best;
    }

    /** The next slot that matches, or -1. Descriptors come first, so no other types are loaded. */
    private static int next(Class<?> owner, String name, Class<?>[] parameters, int from) {
        int slot = VMMembers.findMethod(owner, name, from);
        String start = slot < 0 ? null : Descriptors.ofParameters(parameters);
        for (; start != null && slot >= 0; slot = VMMembers.findMethod(owner, name, slot + 1)) {
            if (VMMembers.methodDescriptor(owner, slot).startsWith(start)) {
                Class<?>[] types = VMMembers.methodTypes(owner, slot);
                int same = 0;
                while (same < parameters.length && types[same + 1] == parameters[same]) {
                    same++;
                }
                if (same == parameters.length) {
                    return slot;
                }
            }
        }
        return -1;
    }

    private static NoSuchMethodException missing(Class<?> type, String name, Class<?>[] types) {
        return new NoSuchMethodException(
                type.getName() + "." + name + " " + Arrays.toString(types));
    }

    public static Constructor<?>[] constructors(Class<?> type, boolean isPublic) {
        List<Constructor<?>> found = new ArrayList<>();
        int slot = -1;
        while ((slot = VMMembers.findMethod(type, CONSTRUCTOR, slot + 1)) >= 0) {
            if (!isPublic || Modifier.isPublic(VMMembers.methodFlags(type, slot))) {
                found.add(new Constructor<>(type, slot));
            }
        }
        return found.toArray(new Constructor<?>[0]);
    }

    public static <T> Constructor<T> constructor(Class<T> type, Class<?>[] types, boolean isPublic)
            throws NoSuchMethodException {
        Class<?>[] parameters = types == null ? NO_TYPES : types;
        int slot = next(type, CONSTRUCTOR, parameters, 0);
        if (slot < 0 || isPublic && !Modifier.isPublic(VMMembers.methodFlags(type, slot))) {
            throw missing(type, CONSTRUCTOR, parameters);
        }
        return new Constructor<>(type, slot);
    }

    /** The method or constructor with exactly that descriptor, or null. */
    public static Executable executable(Class<?> type, String name, String descriptor) {
        int slot = -1;
        while ((slot = VMMembers.findMethod(type, name, slot + 1)) >= 0) {
            if (VMMembers.methodDescriptor(type, slot).equals(descriptor)) {
                return name.equals(CONSTRUCTOR)
                        ? new Constructor<>(type, slot)
                        : new Method(type, slot, name);
            }
        }
        return null;
    }

    /** {@link Class#newInstance}, which lets even a checked exception through as it is. */
    public static <T> T newInstance(Class<T> type, Class<?> caller)
            throws InstantiationException, IllegalAccessException {
        int slot = next(type, CONSTRUCTOR, NO_TYPES, 0);
        if (slot < 0) {
            throw new InstantiationException(
                    "java.lang.Class<" + type.getName() + "> has no zero argument constructor");
        }
        try {
            return new Constructor<T>(type, slot).newInstanceFor(caller, new Object[0]);
        } catch (InvocationTargetException wrapped) {
            Unsafe.getUnsafe().throwException(wrapped.getCause());
            return null;
        }
    }
}
