package java.lang.reflect;

import dalvik.system.VMMembers;
import dalvik.system.VMStack;
import java.lang.annotation.Annotation;
import java.util.Objects;
import jdk.internal.misc.Unsafe;
import libcore.reflect.Annotations;
import libcore.reflect.Boxes;
import libcore.reflect.Declarations;
import sun.reflect.generics.factory.CoreReflectionFactory;
import sun.reflect.generics.factory.GenericsFactory;
import sun.reflect.generics.repository.FieldRepository;
import sun.reflect.generics.scope.ClassScope;

/**
 * A field of a class. It is read and written through {@link Unsafe}, at the offset that the VM gave
 * it. As on Android, {@code setAccessible} opens even a static final one.
 */
public final class Field extends AccessibleObject implements Member {
    private static final int ENUM = 0x4000;
    private static final Unsafe UNSAFE = Unsafe.getUnsafe();

    private final Class<?> declaringClass;
    private final int slot;
    private final int flags;
    private final long offset;
    private String name;
    private Class<?> type;
    private volatile Annotation[] annotations;

    Field(Class<?> declaringClass, int slot) {
        this.declaringClass = declaringClass;
        this.slot = slot;
        flags = VMMembers.fieldFlags(declaringClass, slot);
        offset = VMMembers.fieldOffset(declaringClass, slot);
    }

    @Override
    public Class<?> getDeclaringClass() {
        return declaringClass;
    }

    @Override
    public String getName() {
        if (name == null) {
            name = VMMembers.fieldName(declaringClass, slot).intern();
        }
        return name;
    }

    @Override
    public int getModifiers() {
        return Annotations.modifiers(declaringClass, VMMembers.FIELD, slot, flags & 0xffff);
    }

    @Override
    public boolean isSynthetic() {
        return (flags & Executable.SYNTHETIC) != 0;
    }

    public boolean isEnumConstant() {
        return (flags & ENUM) != 0;
    }

    public Class<?> getType() {
        if (type == null) {
            type = VMMembers.fieldType(declaringClass, slot);
        }
        return type;
    }

    public Type getGenericType() {
        String signature = Annotations.signature(declaringClass, VMMembers.FIELD, slot);
        if (signature == null) {
            return getType();
        }
        GenericsFactory factory =
                CoreReflectionFactory.make(declaringClass, ClassScope.make(declaringClass));
        return FieldRepository.make(signature, factory).getGenericType();
    }

    @Override
    public Annotation[] getDeclaredAnnotations() {
        if (annotations == null) {
            annotations = Annotations.declared(declaringClass, VMMembers.FIELD, slot);
        }
        return annotations.clone();
    }

    /**
     * Checks an access, and gives the object that holds the field. Every public method reaches this
     * through exactly one other, so that their caller is three frames up.
     */
    private Object holder(Object object) throws IllegalAccessException {
        boolean isStatic = Modifier.isStatic(flags);
        if (!isStatic
                && !declaringClass.isInstance(Objects.requireNonNull(object, "null receiver"))) {
            throw new IllegalArgumentException("Expected receiver of type "
                    + declaringClass.getName() + ", but got " + object.getClass().getTypeName());
        }
        if (!override) {
            checkAccess(this, VMStack.getStackClass(3), isStatic ? null : object.getClass());
        }
        if (!isStatic) {
            return object;
        }
        UNSAFE.ensureClassInitialized(declaringClass);
        return VMMembers.staticBase(declaringClass, slot);
    }

    private Object read(Object object, Class<?> as) throws IllegalAccessException {
        if (as != Object.class && !getType().isPrimitive()) {
            throw new IllegalArgumentException("Not a primitive field: " + this);
        }
        return Boxes.convert(UNSAFE.getField(holder(object), offset, getType()), as);
    }

    private void write(Object object, Object value, boolean isPrimitive)
            throws IllegalAccessException {
        Object holder = holder(object);
        if (Modifier.isFinal(flags) && !override) {
            throw new IllegalAccessException("Cannot set " + this);
        }
        if (isPrimitive && !getType().isPrimitive()) {
            throw new IllegalArgumentException("Not a primitive field: " + this);
        }
        try {
            UNSAFE.putField(holder, offset, getType(), Boxes.convert(value, getType()));
        } catch (IllegalArgumentException misfit) {
            throw new IllegalArgumentException("field " + declaringClass.getName() + "." + getName()
                    + misfit.getMessage().replace("expected ", " has type "));
        }
    }

    public Object get(Object object) throws IllegalAccessException {
        return read(object, Object.class);
    }

    public boolean getBoolean(Object object) throws IllegalAccessException {
        return (Boolean) read(object, boolean.class);
    }

    public byte getByte(Object object) throws IllegalAccessException {
        return (Byte) read(object, byte.class);
    }

    public char getChar(Object object) throws IllegalAccessException {
        return (Character) read(object, char.class);
    }

    public short getShort(Object object) throws IllegalAccessException {
        return (Short) read(object, short.class);
    }

    public int getInt(Object object) throws IllegalAccessException {
        return (Integer) read(object, int.class);
    }

    public long getLong(Object object) throws IllegalAccessException {
        return (Long) read(object, long.class);
    }

    public float getFloat(Object object) throws IllegalAccessException {
        return (Float) read(object, float.class);
    }

    public double getDouble(Object object) throws IllegalAccessException {
        return (Double) read(object, double.class);
    }

    public void set(Object object, Object value) throws IllegalAccessException {
        write(object, value, false);
    }

    public void setBoolean(Object object, boolean value) throws IllegalAccessException {
        write(object, value, true);
    }

    public void setByte(Object object, byte value) throws IllegalAccessException {
        write(object, value, true);
    }

    public void setChar(Object object, char value) throws IllegalAccessException {
        write(object, value, true);
    }

    public void setShort(Object object, short value) throws IllegalAccessException {
        write(object, value, true);
    }

    public void setInt(Object object, int value) throws IllegalAccessException {
        write(object, value, true);
    }

    public void setLong(Object object, long value) throws IllegalAccessException {
        write(object, value, true);
    }

    public void setFloat(Object object, float value) throws IllegalAccessException {
        write(object, value, true);
    }

    public void setDouble(Object object, double value) throws IllegalAccessException {
        write(object, value, true);
    }

    @Override
    public boolean equals(Object object) {
        return object instanceof Field other
                && declaringClass == other.declaringClass
                && slot == other.slot;
    }

    @Override
    public int hashCode() {
        return declaringClass.getName().hashCode() ^ getName().hashCode();
    }

    @Override
    public String toString() {
        return Declarations.of(this, getType());
    }

    public String toGenericString() {
        return Declarations.of(this, getGenericType());
    }
}
