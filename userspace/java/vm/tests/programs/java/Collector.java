import java.lang.ref.PhantomReference;
import java.lang.ref.Reference;
import java.lang.ref.ReferenceQueue;
import java.lang.ref.SoftReference;
import java.lang.ref.WeakReference;
import java.util.ArrayList;
import java.util.List;

/** References, finalizers and a full heap. It wants a small heap, such as `-Xmx8m`. */
public final class Collector {
    private static final long PATIENCE = 60_000;
    private static volatile Object kept;
    private static volatile int finalized;

    private Collector() {
    }

    public static void main(String[] arguments) throws Throwable {
        Check.all(Collector.class);
    }

    /** Comes back to life the first time that it dies. */
    static class Phoenix {
        final int[] feathers = {7};

        @Override
        @SuppressWarnings({"deprecation", "removal"})
        protected void finalize() {
            kept = this;
            finalized++;
        }
    }

    // Objects are made and looked at in methods of their own, so that no register of the test has
    // one.
    static List<Reference<Object>> watchPhoenix(ReferenceQueue<Object> queue) {
        Object phoenix = new Phoenix();
        return List.of(new WeakReference<>(phoenix, queue), new PhantomReference<>(phoenix, queue));
    }

    static int takeFeathers() {
        int feathers = ((Phoenix) kept).feathers[0];
        kept = null;
        return feathers;
    }

    @SuppressWarnings("removal")
    static void testWeakGoesBeforeTheFinalizerAndPhantomAfter() throws Exception {
        ReferenceQueue<Object> queue = new ReferenceQueue<>();
        List<Reference<Object>> references = watchPhoenix(queue);
        Runtime.getRuntime().gc();
        Check.that(queue.remove(PATIENCE) == references.get(0));
        System.runFinalization();
        Runtime.getRuntime().gc();
        System.runFinalization();
        Check.that(finalized == 1 && queue.poll() == null);
        Check.equal(7, takeFeathers());
        Runtime.getRuntime().gc();
        Check.that(queue.remove(PATIENCE) == references.get(1));
        Check.equal(1, finalized);
    }

    static Reference<Object> softly() {
        return new SoftReference<>(new byte[1 << 20]);
    }

    static boolean isCleared(Reference<Object> reference) {
        return reference.get() == null;
    }

    static void fill(int each) {
        List<Object> hoard = new ArrayList<>();
        while (true) {
            hoard.add(new byte[each]);
        }
    }

    static void testASoftReferenceLastsUntilTheHeapIsFull() {
        Reference<Object> soft = softly();
        Runtime.getRuntime().gc();
        Check.that(!isCleared(soft));
        Check.thrown(OutOfMemoryError.class, "Failed to allocate", () -> fill(1000));
        Check.that(isCleared(soft));
    }

    static void chain() {
        Object[] last = null;
        while (true) {
            last = new Object[] {last};
        }
    }

    static void testAFullHeapIsWholeAgainAfterwards() {
        int half = (int) Runtime.getRuntime().maxMemory() / 2;
        for (int again = 0; again < 3; again++) {
            Check.thrown(OutOfMemoryError.class, "Failed to allocate", Collector::chain);
            Check.thrown(OutOfMemoryError.class, () -> kept = new long[Integer.MAX_VALUE]);
            Check.equal(0, sum(half));
        }
    }

    static int sum(int bytes) {
        int sum = 0;
        for (long element : new long[bytes / 8]) {
            sum += (int) element;
        }
        return sum;
    }

    static Reference<Object> internedAndDropped() {
        return new WeakReference<>(("nobody's " + finalized).intern());
    }

    static void testInterningKeepsNoStringAlive() {
        Reference<Object> dropped = internedAndDropped();
        Reference<Object> literal = new WeakReference<>("a literal");
        Runtime.getRuntime().gc();
        Check.that(isCleared(dropped) && !isCleared(literal));
    }
}
