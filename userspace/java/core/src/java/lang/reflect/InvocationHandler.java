package java.lang.reflect;

/** What a proxy's methods call. */
public interface InvocationHandler {
    Object invoke(Object proxy, Method method, Object[] arguments) throws Throwable;
}
