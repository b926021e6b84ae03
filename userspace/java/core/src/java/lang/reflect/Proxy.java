package java.lang.reflect;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import jdk.internal.misc.Unsafe;

/**
 * The superclass of classes that are made at run time to implement some interfaces. As in ART, no
 * bytecode is written: each of their methods comes to {@link #invoke} with its number.
 */
public class Proxy implements Serializable {
    private static final long serialVersionUID = -2222568056686623797L;

    /** By loader and interfaces. Classes are never unloaded, so nothing here need be weak. */
    private static final Map<List<Object>, Class<?>> CLASSES = new HashMap<>();
    private static final Map<Class<?>, Table> TABLES = new ConcurrentHashMap<>();

    @SuppressWarnings("serial")
    protected InvocationHandler h;

    /** A proxy class's methods, and for each the checked exceptions that it may let through. */
    private static final class Table {
        final List<Method> methods = new ArrayList<>();
        /** Every interface's declaration of the method, by name and parameters. */
        final Map<String, List<Method>> declarations = new HashMap<>();

        void add(Method method) {
            List<Method> same =
                    declarations.computeIfAbsent(key(method), none -> new ArrayList<>());
            boolean isNew = true;
            for (Method other : same) {
                isNew &= !other.descriptor().equals(method.descriptor());
                Class<?> result = method.getReturnType();
                Class<?> otherResult = other.getReturnType();
                if (result != otherResult && (result.isPrimitive() || otherResult.isPrimitive())) {
                    throw new IllegalArgumentException(
                            "proxied interface methods have incompatible return types: " + method);
                }
            }
            same.add(method);
            if (isNew) {
                methods.add(method);
            }
        }

        static String key(Method method) {
            String descriptor = method.descriptor();
            return method.getName() + descriptor.substring(0, descriptor.indexOf(')'));
        }

        boolean allows(Method method, Throwable thrown) {
            for (Method declaration : declarations.get(key(method))) {
                boolean declared = false;
                for (Class<?> type : declaration.getExceptionTypes()) {
                    declared |= type.isInstance(thrown);
                }
                if (!declared) {
                    return false;
                }
            }
            return true;
        }
    }

    protected Proxy(InvocationHandler handler) {
        h = Objects.requireNonNull(handler);
    }

    private static native Class<?> generateProxy(
            String name, Class<?>[] interfaces, ClassLoader loader, Method[] methods);

    /** The VM calls this for every method of a proxy. */
    private static Object invoke(Proxy proxy, int index, Object[] arguments) throws Throwable {
        Table table = TABLES.get(proxy.getClass());
        Method method = table.methods.get(index);
        try {
            return proxy.h.invoke(proxy, method, arguments);
        } catch (RuntimeException | Error unchecked) {
            throw unchecked;
        } catch (Throwable checked) {
            throw table.allows(method, checked)
                    ? checked : new UndeclaredThrowableException(checked);
        }
    }

    public static Class<?> getProxyClass(ClassLoader given, Class<?>... interfaces) {
        ClassLoader loader = given == Object.class.getClassLoader() ? null : given;
        List<Object> key = new ArrayList<>(Arrays.asList(interfaces));
        key.add(loader);
        synchronized (CLASSES) {
            if (CLASSES.containsKey(key)) {
                return CLASSES.get(key);
            }
        }
        // These two may run a loader's code, so no lock is held.
        String prefix = packagePrefix(loader, interfaces);
        Table table = tableOf(interfaces);
        synchronized (CLASSES) {
            if (!CLASSES.containsKey(key)) {
                Class<?> made = generateProxy(prefix + "$Proxy" + CLASSES.size(),
                        interfaces.clone(), loader, table.methods.toArray(new Method[0]));
                TABLES.put(made, table);
                CLASSES.put(key, made);
            }
            return CLASSES.get(key);
        }
    }

    /** Checks the interfaces. The class must be in the package of any that is not public. */
    private static String packagePrefix(ClassLoader loader, Class<?>[] interfaces) {
        Set<Class<?>> seen = new HashSet<>();
        String prefix = null;
        for (Class<?> type : interfaces) {
            if (!type.isInterface() || !seen.add(type)) {
                throw new IllegalArgumentException(
                        type.getName() + " is no interface, or repeated");
            }
            if (!isVisible(type, loader)) {
                throw new IllegalArgumentException(type + " is not visible from class loader");
            }
            if (!Modifier.isPublic(type.getModifiers())) {
                String own = type.getName().substring(0, type.getName().lastIndexOf('.') + 1);
                if (prefix != null && !prefix.equals(own)) {
                    throw new IllegalArgumentException(
                            "non-public interfaces from different packages");
                }
                prefix = own;
            }
        }
        return prefix == null ? "" : prefix;
    }

    private static boolean isVisible(Class<?> type, ClassLoader loader) {
        try {
            return Class.forName(type.getName(), false, loader) == type;
        } catch (ClassNotFoundException missing) {
            return false;
        }
    }

    private static Table tableOf(Class<?>[] interfaces) {
        Table table = new Table();
        table.add((Method) Members.executable(Object.class, "equals", "(Ljava/lang/Object;)Z"));
        table.add((Method) Members.executable(Object.class, "hashCode", "()I"));
        table.add((Method) Members.executable(Object.class, "toString", "()Ljava/lang/String;"));
        for (Class<?> type : interfaces) {
            for (Method method : type.getMethods()) {
                if (!Modifier.isStatic(method.flags)) {
                    table.add(method);
                }
            }
        }
        return table;
    }

    public static Object newProxyInstance(
            ClassLoader loader, Class<?>[] interfaces, InvocationHandler handler) {
        Objects.requireNonNull(handler);
        try {
            Class<?> type = getProxyClass(loader, interfaces);
            Proxy proxy = (Proxy) Unsafe.getUnsafe().allocateInstance(type);
            proxy.h = handler;
            return proxy;
        } catch (InstantiationException impossible) {
            throw new AssertionError(impossible);
        }
    }

    public static boolean isProxyClass(Class<?> type) {
        return type.getSuperclass() == Proxy.class && TABLES.containsKey(type);
    }

    public static InvocationHandler getInvocationHandler(Object proxy) {
        if (!isProxyClass(proxy.getClass())) {
            throw new IllegalArgumentException("not a proxy instance");
        }
        return ((Proxy) proxy).h;
    }
}
