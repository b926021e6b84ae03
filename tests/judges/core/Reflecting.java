import java.io.IOException;
import java.lang.annotation.Annotation;
import java.lang.annotation.Inherited;
import java.lang.annotation.Repeatable;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.ref.ReferenceQueue;
import java.lang.ref.SoftReference;
import java.lang.ref.WeakReference;
import java.lang.reflect.Array;
import java.lang.reflect.Field;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.lang.reflect.Proxy;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;

/** Classes, members, generic signatures, annotations, proxies and references. */
public class Reflecting {
    @Retention(RetentionPolicy.RUNTIME)
    @Inherited
    @Repeatable(Tags.class)
    @interface Tag {
        String value() default "none";
        int[] numbers() default {1, 2};
        Thread.State state() default Thread.State.NEW;
        Class<?> type() default void.class;
    }

    @Retention(RetentionPolicy.RUNTIME)
    @Inherited
    @interface Tags {
        Tag[] value();
    }

    interface Source<T> {
        T get() throws IOException;

        default String name() {
            return "source";
        }
    }

    @Tag(value = "base", numbers = 7)
    abstract static class Base<T extends Number & Comparable<T>> implements Source<T> {
        public static long count = 5;
        protected volatile Map<String, ? extends List<T[]>> table;
        private byte small = -3;
        char letter = 'x';

        @Tag("a") @Tag("b")
        @SuppressWarnings("unchecked")
        public synchronized <E extends Exception> void run(@Tag int times, List<? super T>... rest)
                throws E {}
    }

    static final class Leaf extends Base<Integer> {
        @Override
        public Integer get() {
            throw new IllegalStateException("from get");
        }
    }

    static void show(Object... values) {
        System.out.println(Arrays.deepToString(values));
    }

    static void fails(Callable<?> action) {
        try {
            show("no failure", action.call());
        } catch (Exception failure) {
            show(failure.getClass(),
                    failure.getCause() == null ? "" : failure.getCause().getMessage());
        }
    }

    static void names() throws Exception {
        class Local {}
        Class<?>[] types = {
            Leaf.class, Local.class, new Object() {}.getClass(), Tag.class, Leaf[][].class,
            int.class, Map.Entry.class, TimeUnit.class,
        };
        for (Class<?> type : types) {
            show(type, type.getSimpleName(), type.getCanonicalName(), type.getEnclosingMethod(),
                    type.getDeclaringClass(), type.isLocalClass(), type.isEnum(), type.getPackage(),
                    type.isAnonymousClass() ? "" : Modifier.toString(type.getModifiers()));
        }
        show(Stream.of(Leaf.class.getMethods())
                .filter(each -> each.getDeclaringClass() != Object.class)
                .map(Method::toGenericString).sorted().toArray());
        show(Base.class.toGenericString(), Leaf.class.getGenericSuperclass(),
                Base.class.getGenericInterfaces(), Leaf.class.getMethod("get").getReturnType());
        show(Stream.of(Base.class.getDeclaredFields()).map(Field::toGenericString).toArray());
    }

    static void annotations() throws Exception {
        Tag tag = Leaf.class.getAnnotation(Tag.class);
        show(tag.value(), tag.numbers(), tag.state(), tag.type(),
                Leaf.class.getDeclaredAnnotations());
        Method run = Leaf.class.getMethod("run", int.class, List[].class);
        show(Stream.of(run.getAnnotationsByType(Tag.class)).map(Tag::value).toArray());
        Annotation first = run.getParameterAnnotations()[0][0];
        show(first.equals(run.getParameters()[0].getAnnotation(Tag.class)), first.equals(tag),
                run.getParameters()[1], Tag.class.getMethod("numbers").getDefaultValue());
    }

    static void access() throws Exception {
        Leaf leaf = new Leaf();
        Field small = Base.class.getDeclaredField("small");
        small.setAccessible(true);
        Field letter = Base.class.getDeclaredField("letter");
        show(small.get(leaf), small.getDouble(leaf), letter.getInt(leaf));
        small.setByte(leaf, (byte) -100);
        Leaf.class.getField("count").set(null, 'a');
        show(((Base<?>) leaf).small, Base.count, Array.newInstance(int.class, 2, 3));
        fails(() -> small.getChar(leaf));
        fails(() -> small.get("other"));
        fails(() -> String.class.getDeclaredField("hash").get(""));
        fails(() -> Leaf.class.getMethod("get").invoke(leaf));
        fails(() -> Base.class.getDeclaredConstructor().newInstance());
        fails(() -> Leaf.class.getMethod("get", int.class));
        fails(() -> Math.class.getMethod("max", long.class, long.class).invoke(null, 1, 'a'));
    }

    static void proxies() {
        Class<?>[] interfaces = {Source.class, Callable.class};
        Object proxy = Proxy.newProxyInstance(Source.class.getClassLoader(), interfaces,
                (self, method, arguments) -> {
                    throw new IOException(method.getName());
                });
        fails(((Source<?>) proxy)::get);
        fails(((Source<?>) proxy)::name);
        fails(proxy::toString);
        show(Proxy.isProxyClass(proxy.getClass()), proxy.getClass().getInterfaces());
    }

    static void references() throws Exception {
        ReferenceQueue<Object> queue = new ReferenceQueue<>();
        WeakReference<Object> weak = new WeakReference<>(new Object(), queue);
        SoftReference<Object> soft = new SoftReference<>(new int[1], queue);
        System.gc();
        show(queue.remove() == weak, weak.get(), soft.get(), soft.enqueue(), queue.poll() == soft);
    }

    public static void main(String[] arguments) throws Exception {
        names();
        annotations();
        access();
        proxies();
        references();
    }
}
