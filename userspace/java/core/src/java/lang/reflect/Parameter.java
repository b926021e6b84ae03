package java.lang.reflect;

import java.lang.annotation.Annotation;

/** A parameter of a method or a constructor. It has its name only if javac was told to keep it. */
public final class Parameter implements AnnotatedElement {
    private static final int MANDATED = 0x8000;

    private final Executable executable;
    private final int index;
    private final String name;
    private final int modifiers;

    Parameter(Executable executable, int index, String name, int modifiers) {
        this.executable = executable;
        this.index = index;
        this.name = name;
        this.modifiers = modifiers;
    }

    public Executable getDeclaringExecutable() {
        return executable;
    }

    public boolean isNamePresent() {
        return name != null;
    }

    public String getName() {
        return name != null ? name : "arg" + index;
    }

    public int getModifiers() {
        return modifiers;
    }

    public Class<?> getType() {
        return executable.types()[index + 1];
    }

    public Type getParameterizedType() {
        Type[] generic = executable.getGenericParameterTypes();
        return generic.length == executable.getParameterCount() ? generic[index] : getType();
    }

    public boolean isImplicit() {
        return (modifiers & MANDATED) != 0;
    }

    public boolean isSynthetic() {
        return (modifiers & Executable.SYNTHETIC) != 0;
    }

    public boolean isVarArgs() {
        return executable.isVarArgs() && index == executable.getParameterCount() - 1;
    }

    @Override
    public <A extends Annotation> A getAnnotation(Class<A> type) {
        return getDeclaredAnnotation(type);
    }

    @Override
    public Annotation[] getAnnotations() {
        return getDeclaredAnnotations();
    }

    @Override
    public Annotation[] getDeclaredAnnotations() {
        return executable.getParameterAnnotations()[index];
    }

    @Override
    public boolean equals(Object object) {
        return object instanceof Parameter other
                && executable.equals(other.executable)
                && index == other.index;
    }

    @Override
    public int hashCode() {
        return executable.hashCode() ^ index;
    }

    @Override
    public String toString() {
        String type = getParameterizedType().getTypeName();
        return (Modifier.isFinal(modifiers) ? "final " : "")
                + (isVarArgs() ? type.substring(0, type.length() - 2) + "..." : type)
                + " " + getName();
    }
}
