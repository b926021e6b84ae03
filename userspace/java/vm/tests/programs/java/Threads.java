import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.locks.LockSupport;

/**
 * Many threads at once. Its argument says how much each does, so that it also suits
 * `-Xgc:gcstress`.
 */
public final class Threads {
    private static final int THREADS = 8;
    private static int rounds;
    private static int turn;
    private static int initialised;
    private static Link raced;
    private static volatile boolean stop;

    private Threads() {
    }

    public static void main(String[] arguments) throws Throwable {
        rounds = Integer.parseInt(arguments[0]);
        Check.all(Threads.class);
    }

    interface Work {
        void run(int number) throws Throwable;
    }

    static void together(Work work) throws Throwable {
        AtomicReference<Throwable> failure = new AtomicReference<>();
        CountDownLatch ready = new CountDownLatch(THREADS);
        List<Thread> threads = new ArrayList<>();
        for (int count = 0; count < THREADS; count++) {
            int number = count;
            Thread thread = new Thread(() -> {
                try {
                    ready.countDown();
                    ready.await();
                    work.run(number);
                } catch (Throwable thrown) {
                    failure.set(thrown);
                }
            });
            threads.add(thread);
            thread.start();
        }
        for (Thread thread : threads) {
            thread.join();
            Check.equal(Thread.State.TERMINATED, thread.getState());
        }
        if (failure.get() != null) {
            throw failure.get();
        }
    }

    static void testNoUpdateIsLost() throws Throwable {
        long[] locked = {0};
        AtomicLong atomic = new AtomicLong();
        Map<String, Integer> counts = new ConcurrentHashMap<>();
        together(number -> {
            for (int round = 0; round < rounds; round++) {
                synchronized (locked) {
                    synchronized (locked) {
                        locked[0] += new int[] {1}[0];
                    }
                }
                atomic.incrementAndGet();
                counts.merge(("key" + round % 5).intern(), 1, Integer::sum);
            }
        });
        long all = (long) THREADS * rounds;
        Check.equal(List.of(all, all), List.of(locked[0], atomic.get()));
        Check.equal(THREADS * rounds / 5, counts.get("key3"));
    }

    static void testThreadsTakeTurnsByWaitAndNotify() throws Throwable {
        Object baton = new Object();
        together(number -> {
            for (int round = 0; round < rounds / 5; round++) {
                synchronized (baton) {
                    synchronized (baton) {
                        while (turn % THREADS != number) {
                            baton.wait();
                        }
                    }
                    turn++;
                    baton.notifyAll();
                }
            }
        });
        Check.equal(THREADS * (rounds / 5), turn);
        Check.thrown(IllegalMonitorStateException.class, baton::notify);
    }

    record Link(int length, String name, Link next) {
        static Link onto(Link next) {
            int length = next == null || next.length == 20 ? 1 : next.length + 1;
            return new Link(length, "link " + length, length == 1 ? null : next);
        }

        void check() {
            for (Link link = this; link != null; link = link.next) {
                Check.equal(link.length, Integer.parseInt(link.name, 5, link.name.length(), 10));
                Check.that(link.length == (link.next == null ? 1 : link.next.length + 1));
            }
        }
    }

    static void testObjectsArriveWholeThroughAQueueOrARace() throws Throwable {
        BlockingQueue<Link> queue = new ArrayBlockingQueue<>(2);
        together(number -> {
            for (int round = 0; round < rounds; round++) {
                if (number % 2 == 0) {
                    raced = Link.onto(raced);
                    queue.put(raced);
                } else {
                    queue.take().check();
                }
            }
        });
        Check.that(queue.isEmpty());
    }

    static class Slow {
        static final int[] TABLE = new int[rounds];

        static {
            for (int place = 0; place < TABLE.length; place++) {
                Thread.yield();
                TABLE[place] = one();
            }
            initialised++;
        }

        static int one() {
            return 1;
        }

        static int last() {
            return TABLE[TABLE.length - 1];
        }
    }

    static void testOneThreadInitialisesAndTheOthersWait() throws Throwable {
        together(number -> Check.equal(1, number % 2 == 0 ? Slow.last() : Slow.TABLE[rounds - 1]));
        Check.equal(1, initialised);
    }

    static void testNativeMethodsKeepTheirObjects() throws Throwable {
        together(number -> {
            Throwable made =
                    Exception.class.getConstructor(String.class).newInstance("number " + number);
            Check.equal("number " + number, made.getMessage());
            Check.equal("Threads.java",
                    made.getStackTrace()[made.getStackTrace().length - 3].getFileName());
            Check.that(Work.class.getMethod("run", int.class)
                    .getExceptionTypes()[0] == Throwable.class);
            Check.thrown(NoSuchFieldException.class, () -> String[][].class.getField("length"));
        });
    }

    static void awaitState(Thread thread, Thread.State state) {
        while (thread.getState() != state) {
            Thread.yield();
        }
    }

    static void testEachWaitEndsAtAnInterrupt() throws Throwable {
        Object monitor = new Object();
        boolean[] parkSaw = {false};
        Thread sleeper = new Thread(() -> {
            Check.thrown(InterruptedException.class, () -> Thread.sleep(Long.MAX_VALUE));
            synchronized (monitor) {
                Check.thrown(InterruptedException.class, monitor::wait);
            }
            while (!Thread.currentThread().isInterrupted()) {
                LockSupport.parkNanos(Long.MAX_VALUE);
            }
            parkSaw[0] = true;
        });
        sleeper.start();
        awaitState(sleeper, Thread.State.TIMED_WAITING);
        synchronized (monitor) {
            sleeper.interrupt();
            awaitState(sleeper, Thread.State.BLOCKED);
        }
        awaitState(sleeper, Thread.State.WAITING);
        sleeper.interrupt();
        awaitState(sleeper, Thread.State.TIMED_WAITING);
        sleeper.interrupt();
        sleeper.join();
        Check.that(parkSaw[0]);
    }

    static void testAThreadMayEndWhileItsStackIsAskedFor() {
        for (int round = 0; round < rounds / 5; round++) {
            Thread brief = new Thread(Thread::yield);
            brief.start();
            while (brief.isAlive()) {
                Check.that(brief.getStackTrace().length < 10);
            }
        }
    }

    static void testALoopThatCallsNothingCanBeStopped() throws Throwable {
        Thread spinner = new Thread(() -> {
            while (!stop) {
                continue;
            }
        });
        spinner.start();
        Runtime.getRuntime().gc();
        while (spinner.getStackTrace().length < 2) {
            Thread.yield();
        }
        stop = true;
        spinner.join();
    }
}
