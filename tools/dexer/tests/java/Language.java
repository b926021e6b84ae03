import java.io.Serializable;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.ref.WeakReference;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.function.LongSupplier;
import java.util.function.Supplier;
import java.util.function.ToDoubleFunction;
import java.util.function.ToLongFunction;

/** The corners of what the dexer rewrites. It must print the same on Morula as on a JVM. */
public class Language {
    @Retention(RetentionPolicy.RUNTIME)
    @interface Note {
        float ratio() default -0.25f;

        Class<?>[] types() default {void.class, int[].class};

        char letter();
    }

    interface Marker { }

    interface Source {
        Object get();
    }

    interface TextSource {
        String get();
    }

    interface Bridged extends Source, TextSource { }

    interface Greeter {
        private String name() {
            return "private in an interface";
        }

        default Supplier<String> greeting() {
            return () -> name();
        }

        static Supplier<String> from(Greeter greeter) {
            return greeter::name;
        }
    }

    record Empty() { }

    record All(boolean z, byte b, char c, short s, int i, long j, float f, double d,
            String text) { }

    static class Base {
        private String who() {
            return "base";
        }

        String open() {
            return "open base";
        }
    }

    static class Derived extends Base {
        private static long count = 1L << 40;

        private Derived() { }

        String who() {
            return "derived";
        }

        @Override
        String open() {
            Supplier<String> inherited = super::open;
            return inherited.get() + " and derived";
        }
    }

    private int calls;

    static void show(Object... values) {
        System.out.println(Arrays.deepToString(values));
    }

    static void lambdas(long wide, double real) {
        LongSupplier capturing = () -> wide + (long) real;
        ToLongFunction<Integer> widening = Integer::intValue;
        ToDoubleFunction<Character> unboxing = Math::abs;
        Function<Short, Object> boxing = Long::reverse;
        Consumer<Long> dropping = Long::reverse;
        IntFunction<int[]> array = int[]::new;
        BiFunction<String, Integer, Character> unbound = String::charAt;
        Function<String, StringBuilder> constructor = StringBuilder::new;
        Function<StringBuilder, Integer> inherited = StringBuilder::length;
        dropping.accept(1L);
        show(capturing.getAsLong(), widening.applyAsLong(-7), unboxing.applyAsDouble('a'),
                boxing.apply((short) 1), array.apply(2), unbound.apply("abc", 1),
                inherited.apply(constructor.apply("four")));

        Runnable marked = (Runnable & Marker & Serializable) () -> { };
        Bridged bridged = () -> "bridged";
        Source source = bridged;
        TextSource text = bridged;
        show(marked instanceof Marker, marked instanceof Serializable, source.get(), text.get());
        Greeter greeter = new Greeter() { };
        show(greeter.greeting().get(), Greeter.from(greeter).get());
    }

    static void concatenation(Object nothing, char[] letters, byte small) {
        String text = "\u0001" + nothing + "\u0002\0\ud800" + small + 1.5f * small + (small > 0);
        show(text.chars().boxed().toList(), ("" + letters).startsWith("[C@"), small + "é" + small);
    }

    static void records() {
        All one = new All(true, (byte) -1, 'c', (short) 2, 3, 4L << 40, Float.NaN, -0.0, null);
        All same = new All(true, (byte) -1, 'c', (short) 2, 3, 4L << 40, Float.NaN, -0.0, null);
        All other = new All(true, (byte) -1, 'c', (short) 2, 3, 4L << 40, Float.NaN, 0.0, null);
        show(one, one.hashCode(), one.equals(same), one.equals(other), one.equals(null));
        show(new Empty(), new Empty().hashCode(), new Empty().equals(new Empty()));
    }

    static void nests() throws ReflectiveOperationException {
        Base base = new Derived();
        show(base.who(), base.open(), Derived.count++, Derived.count);
        show(Modifier.toString(Derived.class.getDeclaredField("count").getModifiers()),
                Modifier.toString(Derived.class.getDeclaredConstructor().getModifiers()),
                Modifier.toString(Base.class.getDeclaredMethod("who").getModifiers()));
    }

    @Note(letter = '\uffff')
    synchronized <T extends List<?>> long locked(@Note(letter = 'p') int divisor) throws Error {
        show(Thread.holdsLock(this));
        return ++calls / divisor;
    }

    static void locksAndAnnotations() throws ReflectiveOperationException {
        Language language = new Language();
        try {
            show(language.locked(1), language.locked(0));
        } catch (ArithmeticException expected) {
            show(Thread.holdsLock(language), expected.getStackTrace()[0].getLineNumber());
        }
        var method = Language.class.getDeclaredMethod("locked", int.class);
        Note note = method.getAnnotation(Note.class);
        Note ofParameter = (Note) method.getParameterAnnotations()[0][0];
        show(note.ratio(), note.types(), (int) note.letter(), ofParameter.letter());
        show(Modifier.toString(method.getModifiers()), method.getExceptionTypes(),
                method.getTypeParameters()[0].getBounds());
        Class<?> anonymous = new Object() { }.getClass();
        show(anonymous.getEnclosingMethod().getName(), Empty.class.getDeclaringClass());
    }

    static int extremes(int key) {
        switch (key) {
            case Integer.MAX_VALUE - 2: return 1;
            case Integer.MAX_VALUE - 1: return 2;
            case Integer.MAX_VALUE: return 3;
            default: break;
        }
        return switch (key) {
            case Integer.MIN_VALUE -> 4;
            case 0, 1000 -> 5;
            default -> 6;
        };
    }

    static void stacks(int x) {
        List<Object> seen = new ArrayList<>();
        long[] longs = {1, -1L << 63, 3};
        boolean[][] flags = new boolean[2][3];
        int i = 0;
        longs[i++] += longs[++i]--;
        flags[1][i] ^= true;
        seen.add(x + (x = x * 2) + x++ + (x > 0 ? x-- : x) + x);
        // A loop and a handler, while values wait on the stack.
        seen.add(x + switch (x) {
            case 0 -> 0;
            default -> {
                while (x < 100) {
                    x *= 3;
                }
                yield x;
            }
        });
        try {
            x = 1;
            x = (int) longs[x + 5];
        } catch (ArrayIndexOutOfBoundsException expected) {
            seen.add(x);
        } finally {
            seen.add(new String[1][2][]);
        }
        show(seen.toArray(), longs, flags, new byte[] {-128, 0, 127}, new float[] {-0f, 1e-40f});
        show(extremes(Integer.MAX_VALUE), extremes(Integer.MIN_VALUE), extremes(1000), extremes(1));
    }

    static void forgetting() {
        Object held = new Object();
        WeakReference<Object> weak = new WeakReference<>(held);
        held = null;
        Runtime.getRuntime().gc();
        show(weak.get());
    }

    public static void main(String[] arguments) throws ReflectiveOperationException {
        lambdas(1L << 33, 2.5);
        concatenation(null, new char[1], (byte) -3);
        records();
        nests();
        locksAndAnnotations();
        stacks(5);
        forgetting();
    }
}
