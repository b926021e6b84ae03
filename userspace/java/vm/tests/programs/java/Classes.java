import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import java.lang.reflect.UndeclaredThrowableException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.FutureTask;
import java.util.function.LongBinaryOperator;

/** Initialisation, dispatch, exceptions and reflection. */
public final class Classes {
    static final List<String> ORDER = new ArrayList<>();

    private Classes() {
    }

    public static void main(String[] arguments) throws Throwable {
        Check.all(Classes.class);
    }

    interface Plain {
        boolean NOTED = ORDER.add("Plain");
    }

    interface WithDefault {
        boolean NOTED = ORDER.add("WithDefault");

        default void nothing() {
        }
    }

    static class Parent {
        static int inherited = 1;

        static {
            ORDER.add("Parent");
        }
    }

    static class Child extends Parent implements Plain, WithDefault {
        static {
            ORDER.add("Child");
        }
    }

    static void testClassesAreInitialisedAsLateAsTheyMayBe() {
        Check.equal(0, new Child[1].length - Child.inherited);
        Check.equal(List.of("Parent"), ORDER);
        new Child().nothing();
        Check.equal(List.of("Parent", "WithDefault", "Child"), ORDER);
    }

    static class Broken {
        static int value = Integer.parseInt("x");
    }

    static void testAFailedInitialiserIsNotRunAgain() {
        Throwable first = Check.thrown(ExceptionInInitializerError.class, () -> Broken.value++);
        Check.equal(NumberFormatException.class, first.getCause().getClass());
        Check.thrown(NoClassDefFoundError.class, "Classes$Broken", Broken::new);
    }

    interface Top {
        default String name() {
            return "Top";
        }
    }

    interface Left extends Top {
        @Override
        default String name() {
            return "Left of " + Top.super.name();
        }
    }

    interface Right extends Top {
    }

    abstract static class Diamond implements Right, Left {
    }

    static class Below extends Diamond {
        @Override
        public String name() {
            return "Below " + super.name();
        }
    }

    static void testTheMostSpecificDefaultMethodRuns() {
        Diamond plain = new Diamond() { };
        for (int again = 0; again < 2; again++) {
            Check.equal("Left of Top", plain.name());
            Check.equal("Left of Top", ((Right) plain).name());
            Check.equal("Below Left of Top", ((Top) new Below()).name());
        }
    }

    static int line() {
        return new Throwable().getStackTrace()[1].getLineNumber();
    }

    static synchronized void failHoldingTheLock(int[] line) {
        line[0] = line() + 1;
        throw new IllegalStateException();
    }

    static void testAnExceptionHasItsLineAndLeavesMonitors() {
        int[] line = {0};
        StackTraceElement top =
                Check.thrown(IllegalStateException.class, () -> failHoldingTheLock(line))
                .getStackTrace()[0];
        Check.equal("Classes.failHoldingTheLock(Classes.java:" + line[0] + ")", top.toString());
        Check.that(line[0] > 90 && !Thread.holdsLock(Classes.class));
    }

    static int forever(int depth) {
        return forever(depth + 1) + 1;
    }

    static void foreverByReflection() throws Throwable {
        try {
            Classes.class.getDeclaredMethod("foreverByReflection").invoke(null);
        } catch (InvocationTargetException wrapped) {
            throw wrapped.getCause();
        }
    }

    static void testEndlessRecursionCanBeCaughtAgainAndAgain() {
        for (int again = 0; again < 3; again++) {
            Check.thrown(StackOverflowError.class, "stack size", () -> forever(0));
            Check.thrown(StackOverflowError.class, Classes::foreverByReflection);
        }
    }

    static synchronized int foreverLocked() {
        return foreverLocked() + 1;
    }

    static void testEndlessRecursionInAMonitorIsAnErrorHoweverLargeTheStack() throws Exception {
        FutureTask<Object> task = new FutureTask<>(() -> {
            Check.thrown(StackOverflowError.class, Classes::foreverLocked);
            return Thread.holdsLock(Classes.class);
        });
        new Thread(null, task, "deep", 64 << 20).start();
        Check.equal(false, task.get());
    }

    static double half(long whole, double more) {
        return whole / 2.0 + more;
    }

    static void testReflectionWidensAndChecksArguments() throws Exception {
        Method half = Classes.class.getDeclaredMethod("half", long.class, double.class);
        Check.equal(49.0, half.invoke(null, 'a', 0.5f));
        Check.thrown(
                IllegalArgumentException.class, "argument 1 has type long, got java.lang.Double",
                () -> half.invoke(null, 1.0, 1.0));
        Check.thrown(IllegalArgumentException.class, "expected 2, got 0", () -> half.invoke(null));
        Check.equal("Below Left of Top", Top.class.getMethod("name").invoke(new Below()));
        Check.thrown(InstantiationException.class,
                () -> Diamond.class.getDeclaredConstructor().newInstance());
    }

    static LongBinaryOperator answering(Object answer) {
        Class<?>[] interfaces = {LongBinaryOperator.class};
        return (LongBinaryOperator) Proxy.newProxyInstance(
                Classes.class.getClassLoader(), interfaces,
                (proxy, method, given) -> {
                    if (answer instanceof Throwable failure) {
                        throw failure;
                    }
                    return answer == "sum" ? (Object) ((Long) given[0] + (Long) given[1]) : answer;
                });
    }

    static void testAProxyBoxesAndUnboxes() {
        Check.equal((1L << 40) + 2, answering("sum").applyAsLong(1L << 40, 2));
        Check.equal("text", answering("text").toString());
        Check.thrown(NullPointerException.class, () -> answering(null).applyAsLong(1, 2));
        Check.thrown(ClassCastException.class, () -> answering("text").applyAsLong(1, 2));
        Check.thrown(UndeclaredThrowableException.class,
                () -> answering(new Exception()).applyAsLong(1, 2));
    }

    static void testClassesAreFoundByName() throws Exception {
        Check.equal(Below[][].class, Class.forName("[[LClasses$Below;"));
        for (String name : new String[] {"int", "I", "java/lang/String", "[V", "", "no.Such"}) {
            Check.thrown(ClassNotFoundException.class, () -> Class.forName(name));
        }
    }
}
