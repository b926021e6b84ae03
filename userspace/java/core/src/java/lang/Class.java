package java.lang;

import dalvik.system.VMMembers;
import dalvik.system.VMStack;
import java.io.InputStream;
import java.io.Serializable;
import java.lang.annotation.Annotation;
import java.lang.reflect.AnnotatedElement;
import java.lang.reflect.Constructor;
import java.lang.reflect.Field;
import java.lang.reflect.GenericDeclaration;
import java.lang.reflect.Members;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.lang.reflect.Type;
import java.lang.reflect.TypeVariable;
import java.net.URL;
import java.security.ProtectionDomain;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import libcore.reflect.Annotations;
import libcore.reflect.Declarations;
import libcore.reflect.Descriptors;
import libcore.reflect.Nesting;
import sun.reflect.generics.factory.CoreReflectionFactory;
import sun.reflect.generics.repository.ClassRepository;
import sun.reflect.generics.scope.ClassScope;

/**
 * A class, as Java sees it. The VM makes these without a constructor, and answers the native
 * methods from the DEX file. What DEX keeps in annotations (nesting, generic signatures) is read
 * by {@link Annotations} and {@link Nesting}.
 *
 * <p>As on Android 9, there are no modules, records, sealed classes or annotated types.
 */
public final class Class<T> implements Serializable, GenericDeclaration, Type, AnnotatedElement {
    private static final long serialVersionUID = 3206093459760846163L;

    private static final int ANNOTATION = 0x2000;
    private static final int ENUM = 0x4000;
    private static final int SYNTHETIC = 0x1000;

    // The VM sets these two.
    private transient int vmClass;
    private transient ClassLoader classLoader;

    // Each is made when first asked for. Threads that race make equal ones.
    private transient String name;
    private transient volatile T[] enumConstants;
    private transient volatile Map<String, T> enumsByName;
    private transient volatile ClassRepository generics;
    private transient volatile Annotation[] declaredAnnotations;
    transient volatile Map<Object, Object> classValues;

    private Class() {}

    private native String getNameNative();

    private native Class<?>[] getInterfacesInternal();

    private native int accessFlags();

    static native Class<?> classForName(String name, boolean initialize, ClassLoader loader)
            throws ClassNotFoundException;

    static native <T> Class<T> getPrimitiveClass(String name);

    public native Class<? super T> getSuperclass();

    public native Class<?> getComponentType();

    public native boolean isPrimitive();

    public native boolean isInstance(Object object);

    public native boolean isAssignableFrom(Class<?> other);

    public static Class<?> forName(String name) throws ClassNotFoundException {
        Class<?> caller = VMStack.getStackClass(1);
        return forName(name, true, caller == null ? null : caller.classLoader);
    }

    public static Class<?> forName(String name, boolean initialize, ClassLoader loader)
            throws ClassNotFoundException {
        Objects.requireNonNull(name, "name == null");
        try {
            return classForName(
                    name, initialize, loader instanceof BootClassLoader ? null : loader);
        } catch (ClassNotFoundException missing) {
            // A loader names only an array's element, and adds where it has looked.
            String message = String.valueOf(missing.getMessage());
            throw message.equals(name) || message.startsWith("Invalid name") ? missing
                    : new ClassNotFoundException(name, missing);
        }
    }

    /** Unlike a JVM's, the classes of the core library have a loader. */
    public ClassLoader getClassLoader() {
        return classLoader != null || isPrimitive() ? classLoader : BootClassLoader.INSTANCE;
    }

    ClassLoader getClassLoader0() {
        return classLoader;
    }

    public String getName() {
        if (name == null) {
            name = getNameNative();
        }
        return name;
    }

    public String getSimpleName() {
        return Nesting.simpleName(this);
    }

    public String getCanonicalName() {
        return Nesting.canonicalName(this);
    }

    @Override
    public String getTypeName() {
        return isArray() ? getComponentType().getTypeName() + "[]" : getName();
    }

    public String getPackageName() {
        if (isArray()) {
            return getComponentType().getPackageName();
        }
        int dot = getName().lastIndexOf('.');
        return isPrimitive() ? "java.lang" : getName().substring(0, Math.max(dot, 0));
    }

    public Package getPackage() {
        return isArray() || isPrimitive() ? null : getClassLoader().packageNamed(getPackageName());
    }

    public String descriptorString() {
        return Descriptors.of(this);
    }

    @Override
    public String toString() {
        return isPrimitive() ? getName() : (isInterface() ? "interface " : "class ") + getName();
    }

    public String toGenericString() {
        return Declarations.of(this);
    }

    public int getModifiers() {
        if (isArray()) {
            int access = Modifier.PUBLIC | Modifier.PROTECTED | Modifier.PRIVATE;
            return getComponentType().getModifiers() & access | Modifier.ABSTRACT | Modifier.FINAL;
        }
        return Nesting.modifiers(this, accessFlags()) & 0xffff;
    }

    public boolean isInterface() {
        return (accessFlags() & Modifier.INTERFACE) != 0;
    }

    public boolean isArray() {
        return getComponentType() != null;
    }

    public boolean isAnnotation() {
        return (accessFlags() & ANNOTATION) != 0;
    }

    public boolean isSynthetic() {
        return (accessFlags() & SYNTHETIC) != 0;
    }

    public boolean isEnum() {
        return (accessFlags() & ENUM) != 0 && (Object) getSuperclass() == Enum.class;
    }

    public boolean isAnonymousClass() {
        return Nesting.isAnonymous(this);
    }

    public boolean isLocalClass() {
        return getEnclosingClass() != null && !isMemberClass() && !isAnonymousClass();
    }

    public boolean isMemberClass() {
        return getDeclaringClass() != null;
    }

    public Class<?> getDeclaringClass() {
        return Nesting.declaringClass(this);
    }

    public Class<?> getEnclosingClass() {
        return Nesting.enclosingClass(this);
    }

    public Method getEnclosingMethod() {
        return Nesting.enclosingExecutable(this) instanceof Method method ? method : null;
    }

    public Constructor<?> getEnclosingConstructor() {
        return Nesting.enclosingExecutable(this) instanceof Constructor<?> found ? found : null;
    }

    public Class<?>[] getDeclaredClasses() {
        return Nesting.memberClasses(this);
    }

    public Class<?>[] getClasses() {
        return Nesting.publicMemberClasses(this);
    }

    public Class<?>[] getInterfaces() {
        return getInterfacesInternal();
    }

    @SuppressWarnings("unchecked")
    @Override
    public TypeVariable<Class<T>>[] getTypeParameters() {
        return (TypeVariable<Class<T>>[]) generics().getTypeParameters();
    }

    public Type getGenericSuperclass() {
        boolean plain = generics() == ClassRepository.NONE || isInterface();
        return plain ? getSuperclass() : generics().getSuperclass();
    }

    public Type[] getGenericInterfaces() {
        boolean plain = generics() == ClassRepository.NONE;
        return plain ? getInterfaces() : generics().getSuperInterfaces();
    }

    private ClassRepository generics() {
        if (generics == null) {
            String signature = Annotations.signature(this, VMMembers.CLASS, 0);
            generics = signature == null
                    ? ClassRepository.NONE
                    : ClassRepository.make(
                            signature, CoreReflectionFactory.make(this, ClassScope.make(this)));
        }
        return generics;
    }

    public Field[] getFields() {
        return Members.publicFields(this);
    }

    public Field[] getDeclaredFields() {
        return Members.declaredFields(this);
    }

    public Field getField(String name) throws NoSuchFieldException {
        return Members.field(this, name, true);
    }

    public Field getDeclaredField(String name) throws NoSuchFieldException {
        return Members.field(this, name, false);
    }

    public Method[] getMethods() {
        return Members.publicMethods(this);
    }

    public Method[] getDeclaredMethods() {
        return Members.declaredMethods(this);
    }

    public Method getMethod(String name, Class<?>... parameters) throws NoSuchMethodException {
        return Members.method(this, name, parameters, true);
    }

    public Method getDeclaredMethod(String name, Class<?>... parameters)
            throws NoSuchMethodException {
        return Members.method(this, name, parameters, false);
    }

    public Constructor<?>[] getConstructors() {
        return Members.constructors(this, true);
    }

    public Constructor<?>[] getDeclaredConstructors() {
        return Members.constructors(this, false);
    }

    public Constructor<T> getConstructor(Class<?>... parameters) throws NoSuchMethodException {
        return Members.constructor(this, parameters, true);
    }

    public Constructor<T> getDeclaredConstructor(Class<?>... parameters)
            throws NoSuchMethodException {
        return Members.constructor(this, parameters, false);
    }

    public T newInstance() throws InstantiationException, IllegalAccessException {
        return Members.newInstance(this, VMStack.getStackClass(1));
    }

    @Override
    public <A extends Annotation> A getAnnotation(Class<A> type) {
        A found = getDeclaredAnnotation(type);
        boolean inherits = found == null && getSuperclass() != null && Annotations.inherited(type);
        return inherits ? getSuperclass().getAnnotation(type) : found;
    }

    @Override
    public Annotation[] getAnnotations() {
        return Annotations.withInherited(this);
    }

    @Override
    public <A extends Annotation> A[] getAnnotationsByType(Class<A> type) {
        A[] found = getDeclaredAnnotationsByType(type);
        boolean inherits =
                found.length == 0 && getSuperclass() != null && Annotations.inherited(type);
        return inherits ? getSuperclass().getAnnotationsByType(type) : found;
    }

    @Override
    public Annotation[] getDeclaredAnnotations() {
        if (declaredAnnotations == null) {
            declaredAnnotations = Annotations.declared(this, VMMembers.CLASS, 0);
        }
        return declaredAnnotations.clone();
    }

    public T[] getEnumConstants() {
        T[] shared = getEnumConstantsShared();
        return shared == null ? null : shared.clone();
    }

    @SuppressWarnings("unchecked")
    T[] getEnumConstantsShared() {
        if (enumConstants == null && isEnum()) {
            try {
                Method values = getDeclaredMethod("values");
                values.setAccessible(true);
                enumConstants = (T[]) values.invoke(null);
            } catch (ReflectiveOperationException failure) {
                throw new AssertionError("the enum " + getName() + " gives no values", failure);
            }
        }
        return enumConstants;
    }

    Map<String, T> enumConstantDirectory() {
        if (enumsByName == null) {
            if (!isEnum()) {
                throw new IllegalArgumentException(getName() + " is not an enum class");
            }
            Map<String, T> byName = new HashMap<>();
            for (T constant : getEnumConstantsShared()) {
                byName.put(((Enum<?>) constant).name(), constant);
            }
            enumsByName = byName;
        }
        return enumsByName;
    }

    @SuppressWarnings("unchecked")
    public T cast(Object object) {
        if (object != null && !isInstance(object)) {
            throw new ClassCastException(
                    "Cannot cast " + object.getClass().getName() + " to " + getName());
        }
        return (T) object;
    }

    @SuppressWarnings("unchecked")
    public <U> Class<? extends U> asSubclass(Class<U> other) {
        if (!other.isAssignableFrom(this)) {
            throw new ClassCastException(this + " cannot be cast to " + other.getName());
        }
        return (Class<? extends U>) this;
    }

    public URL getResource(String name) {
        return getClassLoader().getResource(resourcePath(name));
    }

    public InputStream getResourceAsStream(String name) {
        return getClassLoader().getResourceAsStream(resourcePath(name));
    }

    private String resourcePath(String name) {
        if (name.startsWith("/")) {
            return name.substring(1);
        }
        String folder = getPackageName().replace('.', '/');
        return folder.isEmpty() ? name : folder + "/" + name;
    }

    /** Android runs no assert statement. */
    public boolean desiredAssertionStatus() {
        return false;
    }

    /** Null, as on Android, where the package manager checks signatures. */
    public Object[] getSigners() {
        return null;
    }

    /** Null, as on Android, where the uid bounds what code may do. */
    public ProtectionDomain getProtectionDomain() {
        return null;
    }
}
