import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.util.Objects;

/** What the other programs check themselves with. Each runs all its methods named `test…`. */
final class Check {
    /** Code that may throw anything. */
    interface Action {
        void run() throws Throwable;
    }

    private Check() {
    }

    static void all(Class<?> program) throws Throwable {
        int count = 0;
        for (Method method : program.getDeclaredMethods()) {
            if (method.getName().startsWith("test")) {
                try {
                    method.invoke(null);
                } catch (InvocationTargetException failure) {
                    throw failure.getCause();
                }
                count++;
            }
        }
        that(count > 0);
        System.out.println(program.getName() + ": " + count + " passed");
    }

    static void that(boolean holds) {
        equal(true, holds);
    }

    static void equal(Object expected, Object actual) {
        if (!Objects.deepEquals(expected, actual)) {
            throw new AssertionError("expected " + expected + ", but got " + actual);
        }
    }

    /** Gives what the action throws, which must be of exactly this class. */
    static <T extends Throwable> T thrown(Class<T> expected, Action action) {
        try {
            action.run();
        } catch (Throwable actual) {
            if (actual.getClass() != expected) {
                throw new AssertionError("expected " + expected.getName(), actual);
            }
            return expected.cast(actual);
        }
        throw new AssertionError("expected " + expected.getName() + ", but nothing was thrown");
    }

    /** The same, with a message that has this text. */
    static void thrown(Class<? extends Throwable> expected, String text, Action action) {
        String message = thrown(expected, action).getMessage();
        if (message == null || !message.contains(text)) {
            throw new AssertionError("expected \"" + text + "\" in \"" + message + "\"");
        }
    }
}
