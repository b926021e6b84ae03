package java.lang.reflect;

import dalvik.system.EncodedAnnotation;
import dalvik.system.VMMembers;
import libcore.reflect.AnnotationFactory;
import libcore.reflect.Annotations;

/** A method of a class. As on Android, {@code invoke} is native, and shows so in stack traces. */
public final class Method extends Executable {
    private final String name;

    Method(Class<?> declaringClass, int slot, String name) {
        super(declaringClass, slot);
        this.name = name;
    }

    public native Object invoke(Object receiver, Object... arguments)
            throws IllegalAccessException, InvocationTargetException;

    @Override
    public Class<?> getDeclaringClass() {
        return declaringClass;
    }

    @Override
    public String getName() {
        return name.intern();
    }

    public Class<?> getReturnType() {
        return types()[0];
    }

    public Type getGenericReturnType() {
        return generics() == null ? getReturnType() : generics().getReturnType();
    }

    @SuppressWarnings("unchecked")
    @Override
    public TypeVariable<Method>[] getTypeParameters() {
        return (TypeVariable<Method>[]) super.getTypeParameters();
    }

    public boolean isBridge() {
        return (flags & BRIDGE) != 0;
    }

    public boolean isDefault() {
        int telling = Modifier.ABSTRACT | Modifier.PUBLIC | Modifier.STATIC;
        return declaringClass.isInterface() && (getModifiers() & telling) == Modifier.PUBLIC;
    }

    /** DEX keeps the defaults of all elements together, as one annotation on their class. */
    public Object getDefaultValue() {
        Object defaults = Annotations.value(
                declaringClass, VMMembers.CLASS, 0, "Ldalvik/annotation/AnnotationDefault;");
        Object encoded = defaults instanceof EncodedAnnotation all ? all.get(name) : null;
        return encoded == null ? null : AnnotationFactory.decode(encoded, this, declaringClass);
    }
}
