package java.io;

import dalvik.system.VMMembers;
import java.lang.reflect.Constructor;
import java.lang.reflect.Field;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.lang.reflect.Proxy;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import jdk.internal.misc.Unsafe;
import jdk.internal.reflect.Reflection;

/**
 * How objects of a class are laid out in a stream, by the Java Object Serialization Specification.
 * One that was read from a stream is then bound to this VM's class of that name.
 */
public class ObjectStreamClass implements Serializable {
    public static final ObjectStreamField[] NO_FIELDS = {};

    private static final long serialVersionUID = -6120832682080437368L;
    private static final ObjectStreamField[] serialPersistentFields = NO_FIELDS;
    private static final Map<Class<?>, ObjectStreamClass> LOCAL = new ConcurrentHashMap<>();

    // What a stream says.
    transient String name;
    transient Long uid;
    /** The SC_ bits of ObjectStreamConstants. */
    transient int flags;
    transient boolean isProxy;
    transient ObjectStreamField[] fields = NO_FIELDS;
    transient ObjectStreamClass parent;

    // What this VM has of it.
    transient Class<?> type;
    transient ClassNotFoundException missing;
    /** For each of {@link #fields}, or null where the class has no such one. */
    transient Field[] bound = {};
    transient Method writeObject;
    transient Method readObject;
    transient Method readObjectNoData;
    transient Method writeReplace;
    transient Method readResolve;

    ObjectStreamClass() {}

    private ObjectStreamClass(Class<?> type) {
        this.type = type;
        name = type.getName();
        isProxy = Proxy.isProxyClass(type);
        if (!Serializable.class.isAssignableFrom(type)) {
            uid = 0L;
            return;
        }
        parent = type.getSuperclass() == null ? null : lookup(type.getSuperclass());
        if (Enum.class.isAssignableFrom(type)) {
            flags = ObjectStreamConstants.SC_SERIALIZABLE | ObjectStreamConstants.SC_ENUM;
            uid = 0L;
            return;
        }
        writeReplace = inheritedHook("writeReplace");
        readResolve = inheritedHook("readResolve");
        if (Externalizable.class.isAssignableFrom(type)) {
            flags = ObjectStreamConstants.SC_EXTERNALIZABLE | ObjectStreamConstants.SC_BLOCK_DATA;
            return;
        }
        writeObject = privateHook("writeObject", ObjectOutputStream.class);
        readObject = privateHook("readObject", ObjectInputStream.class);
        readObjectNoData = privateHook("readObjectNoData");
        flags = ObjectStreamConstants.SC_SERIALIZABLE
                | (writeObject == null ? 0 : ObjectStreamConstants.SC_WRITE_METHOD);
        findFields();
    }

    public static ObjectStreamClass lookup(Class<?> type) {
        return Serializable.class.isAssignableFrom(type) ? lookupAny(type) : null;
    }

    public static ObjectStreamClass lookupAny(Class<?> type) {
        ObjectStreamClass known = LOCAL.get(type);
        if (known == null) {
            // Not computeIfAbsent: making one makes its parent's, and may initialize the class.
            LOCAL.putIfAbsent(type, new ObjectStreamClass(type));
            known = LOCAL.get(type);
        }
        return known;
    }

    private static Method declared(Class<?> owner, String name, Class<?>... parameters) {
        try {
            // Most classes have none of the hooks, and an exception for each would be slow.
            if (VMMembers.findMethod(owner, name, 0) < 0) {
                return null;
            }
            Method method = owner.getDeclaredMethod(name, parameters);
            method.setAccessible(true);
            return Modifier.isStatic(method.getModifiers()) ? null : method;
        } catch (NoSuchMethodException otherParameters) {
            return null;
        }
    }

    private Method privateHook(String name, Class<?>... parameters) {
        Method hook = declared(type, name, parameters);
        boolean fits = hook != null && Modifier.isPrivate(hook.getModifiers());
        return fits && hook.getReturnType() == void.class ? hook : null;
    }

    private Method inheritedHook(String name) {
        for (Class<?> owner = type; owner != null; owner = owner.getSuperclass()) {
            Method hook = declared(owner, name);
            if (hook != null) {
                boolean fits = Reflection.canAccess(type, owner, null, hook.getModifiers());
                return fits && hook.getReturnType() == Object.class ? hook : null;
            }
        }
        return null;
    }

    /** The value of a static final field of the class, or null. */
    private Object constant(String name) {
        try {
            Field field = VMMembers.findField(type, name) < 0 ? null : type.getDeclaredField(name);
            int both = Modifier.STATIC | Modifier.FINAL;
            if (field == null || (field.getModifiers() & both) != both) {
                return null;
            }
            field.setAccessible(true);
            return field.get(null);
        } catch (ReflectiveOperationException impossible) {
            throw new AssertionError(impossible);
        }
    }

    private void findFields() {
        Map<String, Field> byName = new HashMap<>();
        List<ObjectStreamField> written = new ArrayList<>();
        for (Field field : type.getDeclaredFields()) {
            if (!Modifier.isStatic(field.getModifiers())) {
                field.setAccessible(true);
                byName.put(field.getName(), field);
                if (!Modifier.isTransient(field.getModifiers())) {
                    written.add(new ObjectStreamField(field.getName(), field.getType()));
                }
            }
        }
        fields = constant("serialPersistentFields") instanceof ObjectStreamField[] chosen
                ? chosen.clone()
                : written.toArray(NO_FIELDS);
        // Primitives first, and then by name.
        Arrays.sort(fields);
        bound = new Field[fields.length];
        for (int i = 0; i < fields.length; i++) {
            Field field = byName.get(fields[i].getName());
            bound[i] = field != null && field.getType() == fields[i].getType() ? field : null;
        }
    }

    /** Takes what a stream says from another, which a subclass of the stream may have made. */
    void copy(ObjectStreamClass other) {
        name = other.name;
        uid = other.getSerialVersionUID();
        flags = other.flags;
        fields = other.fields;
    }

    /** Joins what a stream said to a class, if the two fit. */
    void bind(Class<?> found) throws InvalidClassException {
        ObjectStreamClass local = lookupAny(found);
        int kind = ObjectStreamConstants.SC_SERIALIZABLE | ObjectStreamConstants.SC_EXTERNALIZABLE
                | ObjectStreamConstants.SC_ENUM;
        if (isProxy != local.isProxy || !isProxy && (flags & kind) != (local.flags & kind)) {
            throw new InvalidClassException(local.name, "the stream has another kind of class");
        }
        boolean anyUid = isProxy || found.isArray() || found.getSuperclass() == Record.class;
        if (!anyUid && uid != local.getSerialVersionUID()) {
            throw new InvalidClassException(local.name, "local class incompatible: stream classdesc"
                    + " serialVersionUID = " + uid + ", local class serialVersionUID = "
                    + local.uid);
        }
        bound = new Field[fields.length];
        for (int i = 0; i < fields.length; i++) {
            int own = local.indexOf(fields[i].getName());
            if (own < 0) {
                continue;
            }
            if ((fields[i].isPrimitive() || local.fields[own].isPrimitive())
                    && fields[i].getTypeCode() != local.fields[own].getTypeCode()) {
                throw new InvalidClassException(
                        local.name, "incompatible types for field " + fields[i].getName());
            }
            bound[i] = local.bound[own];
        }
        type = found;
        name = name != null ? name : local.name;
        readObject = local.readObject;
        readResolve = local.readResolve;
    }

    int indexOf(String field) {
        int index = fields.length - 1;
        while (index >= 0 && !fields[index].getName().equals(field)) {
            index--;
        }
        return index;
    }

    boolean has(int flag) {
        return (flags & flag) != 0;
    }

    /** Itself and its ancestors, the oldest first, as their data lies in a stream. */
    List<ObjectStreamClass> lineage() {
        List<ObjectStreamClass> all = parent == null ? new ArrayList<>() : parent.lineage();
        all.add(this);
        return all;
    }

    /** An object to read into. Only the constructor of what is not serializable in it has run. */
    Object newInstance() throws InvalidClassException {
        try {
            if (has(ObjectStreamConstants.SC_EXTERNALIZABLE)) {
                Constructor<?> constructor = type.getConstructor();
                constructor.setAccessible(true);
                return constructor.newInstance();
            }
            Class<?> base = type;
            while (Serializable.class.isAssignableFrom(base)) {
                base = base.getSuperclass();
            }
            int slot = -1;
            while (base != type && (slot = VMMembers.findMethod(base, "<init>", slot + 1)) >= 0) {
                if (VMMembers.methodDescriptor(base, slot).equals("()V")
                        && Reflection.canAccess(
                                type, base, null, VMMembers.methodFlags(base, slot))) {
                    Object blank = Unsafe.getUnsafe().allocateInstance(type);
                    VMMembers.construct(blank, base, slot);
                    return blank;
                }
            }
            throw new InvalidClassException(name, "no valid constructor");
        } catch (ReflectiveOperationException failure) {
            InvalidClassException invalid = new InvalidClassException(name, "no valid constructor");
            invalid.initCause(failure);
            throw invalid;
        }
    }

    /** Calls one of a class's hooks, and lets through whatever it throws. */
    static Object call(Method hook, Object object, Object... arguments) {
        try {
            return hook.invoke(object, arguments);
        } catch (InvocationTargetException wrapped) {
            Unsafe.getUnsafe().throwException(wrapped.getCause());
            return null;
        } catch (IllegalAccessException impossible) {
            throw new AssertionError(impossible);
        }
    }

    public String getName() {
        return name;
    }

    public Class<?> forClass() {
        return type;
    }

    public ObjectStreamField[] getFields() {
        return fields.clone();
    }

    public ObjectStreamField getField(String field) {
        return indexOf(field) < 0 ? null : fields[indexOf(field)];
    }

    public long getSerialVersionUID() {
        if (uid == null) {
            uid = constant("serialVersionUID") instanceof Number given ? given.longValue()
                    : isProxy || type.getSuperclass() == Record.class ? 0
                    : SerialVersion.of(type);
        }
        return uid;
    }

    @Override
    public String toString() {
        return name + ": static final long serialVersionUID = " + getSerialVersionUID() + "L;";
    }
}
