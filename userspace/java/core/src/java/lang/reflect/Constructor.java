package java.lang.reflect;

import dalvik.system.VMStack;

/** A constructor of a class. */
public final class Constructor<T> extends Executable {
    Constructor(Class<T> declaringClass, int slot) {
        super(declaringClass, slot);
    }

    private native T newInstance0(Object... arguments)
            throws InstantiationException, InvocationTargetException;

    public T newInstance(Object... arguments)
            throws InstantiationException, IllegalAccessException, InvocationTargetException {
        return newInstanceFor(override ? null : VMStack.getStackClass(1), arguments);
    }

    T newInstanceFor(Class<?> caller, Object[] arguments)
            throws InstantiationException, IllegalAccessException, InvocationTargetException {
        checkAccess(this, caller, declaringClass);
        if (declaringClass.isEnum()) {
            throw new IllegalArgumentException("Cannot reflectively create enum objects");
        }
        return newInstance0(arguments);
    }

    @SuppressWarnings("unchecked")
    @Override
    public Class<T> getDeclaringClass() {
        return (Class<T>) declaringClass;
    }

    @Override
    public String getName() {
        return declaringClass.getName();
    }

    @SuppressWarnings("unchecked")
    @Override
    public TypeVariable<Constructor<T>>[] getTypeParameters() {
        return (TypeVariable<Constructor<T>>[]) super.getTypeParameters();
    }
}
