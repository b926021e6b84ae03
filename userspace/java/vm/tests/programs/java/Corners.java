import java.lang.annotation.Annotation;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.util.Arrays;
import java.util.stream.Stream;

/** Rare cases of reflection, of the library's own secrets, and of the collector's sweep. */
public final class Corners {
    @Retention(RetentionPolicy.RUNTIME)
    @interface Mark {
    }

    private Corners() {
    }

    public static void main(String[] arguments) throws Throwable {
        Check.all(Corners.class);
    }

    static void testAStreamBecomesAList() {
        Check.equal(Arrays.asList("a", null), Stream.of("a", null).toList());
    }

    static void testAValueThatFitsNoFieldNamesTheField() throws Exception {
        class Holder {
            int count;
        }
        Check.thrown(IllegalArgumentException.class, "Holder.count has type int, got null", () -> {
            Holder.class.getDeclaredField("count").set(new Holder(), null);
        });
    }

    static void testAMissingClassIsNamedAsItWasAskedFor() {
        for (String name : new String[] {"no.Such", "[[Lno.Such;"}) {
            Throwable missing =
                    Check.thrown(ClassNotFoundException.class, () -> Class.forName(name));
            Check.equal(name, missing.getMessage());
        }
    }

    static void testOnlyTheMachineMakesClasses() {
        Check.thrown(SecurityException.class,
                () -> Class.class.getDeclaredConstructors()[0].setAccessible(true));
    }

    static void testWhatALocalClassCapturesShiftsNoAnnotation() {
        long captured = System.nanoTime();
        class Local {
            final long sum;

            Local(@Mark int own) {
                sum = own + captured;
            }
        }
        Annotation[][] all = Local.class.getDeclaredConstructors()[0].getParameterAnnotations();
        Check.equal(new int[] {1, 0}, new int[] {all[0].length, all[1].length});
    }

    /** Each of these arrays starts in the line in which the one before it ends. */
    static void testLongObjectsInARowAllSurvive() {
        int[][] kept = new int[100][];
        for (int i = 0; i < kept.length; i++) {
            kept[i] = new int[40 + i];
            Arrays.fill(kept[i], 7);
        }
        Runtime.getRuntime().gc();
        for (int i = 0; i < 10_000; i++) {
            Arrays.fill(new int[4], -1);
        }
        for (int i = 0; i < kept.length; i++) {
            Check.equal(7 * (40 + i), Arrays.stream(kept[i]).sum());
        }
    }
}
