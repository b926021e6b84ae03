import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.VarHandle;
import java.util.List;
import java.util.function.IntSupplier;

/** Small methods whose DEX instructions the tests know. */
@Shapes.Note(numbers = {-1, 300}, kind = RetentionPolicy.CLASS)
class Shapes {
    @Retention(RetentionPolicy.RUNTIME)
    @interface Note {
        long[] numbers();

        RetentionPolicy kind() default RetentionPolicy.SOURCE;
    }

    static final double HALF = 0.5;
    static int unset;
    static final short WIDTH = -129;

    private int secret;

    class Inner {
        int peek() {
            return secret + hidden();
        }
    }

    private int hidden() {
        return 1;
    }

    int callsOwn() {
        return hidden() + super.hashCode();
    }

    IntSupplier lambda() {
        return () -> secret;
    }

    static int sum(int[] numbers, int count) {
        int total = 0;
        for (int i = 0; i < count; i++) {
            total += numbers[i];
        }
        return total;
    }

    static int literals(int x) {
        return (7 - x) * 1000 + (x >>> 35) - 128;
    }

    static int pick(int x, int y) {
        return 0 < x ? x + 1 : y + 1;
    }

    static void fill(boolean[][] rows, int count) {
        boolean[] row = rows[count];
        for (int i = 0; i < count; i++) {
            row[i] = true;
        }
    }

    static int append(byte[] bytes, int length, byte next) {
        while (next != 0) {
            bytes[length++] = next;
            next >>= 1;
        }
        return length;
    }

    static char[] table() {
        return new char[] {'a', 'b', '\uffff'};
    }

    static long forwards(int a, long b, Object c, double d) {
        return forwards(a, b, c, d);
    }

    static Object builds(boolean flag) {
        return new StringBuilder(flag ? "yes" : "no");
    }

    static void forgets() {
        Object held = new Object();
        held.notify();
        held = null;
        System.gc();
    }

    synchronized int locked() {
        return secret;
    }

    static String varHandle(VarHandle handle, Shapes shapes) {
        return (String) handle.getAndSet(shapes, "new");
    }

    static <T> void methodHandle(@Note(numbers = 2) MethodHandle handle, List<T> list)
            throws Throwable {
        handle.invokeExact(list);
    }
}
