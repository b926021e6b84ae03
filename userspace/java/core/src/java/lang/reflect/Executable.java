package java.lang.reflect;

import dalvik.system.EncodedAnnotation;
import dalvik.system.VMMembers;
import java.lang.annotation.Annotation;
import libcore.reflect.Annotations;
import libcore.reflect.Declarations;
import libcore.reflect.Descriptors;
import sun.reflect.generics.factory.CoreReflectionFactory;
import sun.reflect.generics.repository.MethodRepository;
import sun.reflect.generics.scope.ConstructorScope;
import sun.reflect.generics.scope.MethodScope;
import sun.reflect.generics.scope.Scope;

/** What methods and constructors share. The types that one names load when first asked for. */
public abstract class Executable extends AccessibleObject implements Member, GenericDeclaration {
    static final int BRIDGE = 0x40;
    static final int VARARGS = 0x80;
    static final int SYNTHETIC = 0x1000;
    /** DEX's own flag, since its code takes the lock with instructions. */
    private static final int DECLARED_SYNCHRONIZED = 0x20000;

    // The VM reads these two.
    final Class<?> declaringClass;
    final int slot;

    final int flags;
    private int modifiers = -1;
    private volatile Class<?>[] types;
    private volatile Annotation[] annotations;
    private volatile MethodRepository generics;

    Executable(Class<?> declaringClass, int slot) {
        this.declaringClass = declaringClass;
        this.slot = slot;
        flags = VMMembers.methodFlags(declaringClass, slot);
    }

    /** The VM calls this from {@code invoke}, unless all is public or the check is off. */
    final void checkAccess(Class<?> caller, Object receiver) throws IllegalAccessException {
        boolean onObject = receiver != null && !Modifier.isStatic(flags);
        checkAccess(this, caller, onObject ? receiver.getClass() : null);
    }

    final String descriptor() {
        return VMMembers.methodDescriptor(declaringClass, slot);
    }

    /** The result's, and then the parameters'. */
    final Class<?>[] types() {
        if (types == null) {
            types = VMMembers.methodTypes(declaringClass, slot);
        }
        return types;
    }

    /** Null if it has no generic signature. */
    final MethodRepository generics() {
        if (generics == null) {
            String signature = Annotations.signature(declaringClass, VMMembers.METHOD, slot);
            if (signature != null) {
                Scope scope = this instanceof Method method
                        ? MethodScope.make(method)
                        : ConstructorScope.make((Constructor<?>) this);
                generics =
                        MethodRepository.make(signature, CoreReflectionFactory.make(this, scope));
            }
        }
        return generics;
    }

    @Override
    public abstract Class<?> getDeclaringClass();

    @Override
    public abstract String getName();

    @Override
    public int getModifiers() {
        if (modifiers < 0) {
            int locks = (flags & DECLARED_SYNCHRONIZED) != 0 ? Modifier.SYNCHRONIZED : 0;
            modifiers = Annotations.modifiers(
                    declaringClass, VMMembers.METHOD, slot, flags & 0xffff | locks);
        }
        return modifiers;
    }

    @Override
    public boolean isSynthetic() {
        return (flags & SYNTHETIC) != 0;
    }

    public boolean isVarArgs() {
        return (flags & VARARGS) != 0;
    }

    public int getParameterCount() {
        return types().length - 1;
    }

    public Class<?>[] getParameterTypes() {
        Class<?>[] parameters = new Class<?>[getParameterCount()];
        System.arraycopy(types(), 1, parameters, 0, parameters.length);
        return parameters;
    }

    public Class<?>[] getExceptionTypes() {
        String name = "Ldalvik/annotation/Throws;";
        Object thrown = Annotations.value(declaringClass, VMMembers.METHOD, slot, name);
        return Descriptors.loadAll(thrown, declaringClass);
    }

    @Override
    public TypeVariable<?>[] getTypeParameters() {
        return generics() == null ? new TypeVariable<?>[0] : generics().getTypeParameters();
    }

    public Type[] getGenericParameterTypes() {
        return generics() == null ? getParameterTypes() : generics().getParameterTypes();
    }

    public Type[] getGenericExceptionTypes() {
        // A signature lists them only if one is a variable.
        Type[] thrown = generics() == null ? new Type[0] : generics().getExceptionTypes();
        return thrown.length == 0 ? getExceptionTypes() : thrown;
    }

    public Parameter[] getParameters() {
        EncodedAnnotation given = Annotations.find(
                declaringClass, VMMembers.METHOD, slot, "Ldalvik/annotation/MethodParameters;");
        Parameter[] parameters = new Parameter[getParameterCount()];
        Object[] names = given == null ? null : (Object[]) given.get("names");
        Object[] access = given == null ? null : (Object[]) given.get("accessFlags");
        if (given != null && (names.length != parameters.length || access.length != names.length)) {
            throw new MalformedParametersException("Wrong number of parameters in " + this);
        }
        for (int i = 0; i < parameters.length; i++) {
            parameters[i] = given == null
                    ? new Parameter(this, i, null, 0)
                    : new Parameter(this, i, (String) names[i], (Integer) access[i]);
        }
        return parameters;
    }

    public Annotation[][] getParameterAnnotations() {
        Object[] encoded = VMMembers.annotations(declaringClass, VMMembers.PARAMETERS, slot);
        Annotation[][] all = new Annotation[getParameterCount()][];
        // javac counts no parameter that it put in front itself, such as an inner class's outer.
        // A local class has what it captures at the end too, so there is no telling how many.
        boolean isShifted = this instanceof Constructor && !declaringClass.isLocalClass();
        int implicit = isShifted ? Math.max(all.length - encoded.length, 0) : 0;
        for (int i = 0; i < all.length; i++) {
            int at = i - implicit;
            all[i] = at >= 0 && at < encoded.length
                    ? Annotations.decode((Object[]) encoded[at], declaringClass)
                    : new Annotation[0];
        }
        return all;
    }

    @Override
    public Annotation[] getDeclaredAnnotations() {
        if (annotations == null) {
            annotations = Annotations.declared(declaringClass, VMMembers.METHOD, slot);
        }
        return annotations.clone();
    }

    @Override
    public boolean equals(Object object) {
        return object instanceof Executable other
                && declaringClass == other.declaringClass
                && slot == other.slot;
    }

    @Override
    public int hashCode() {
        int name = this instanceof Method ? getName().hashCode() : 0;
        return declaringClass.getName().hashCode() ^ name;
    }

    @Override
    public String toString() {
        return Declarations.of(this, false);
    }

    public String toGenericString() {
        return Declarations.of(this, true);
    }
}
