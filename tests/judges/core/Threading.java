import java.util.Arrays;
import java.util.Collections;
import java.util.Map;
import java.util.Queue;
import java.util.Set;
import java.util.Timer;
import java.util.TimerTask;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.ConcurrentSkipListSet;
import java.util.concurrent.CyclicBarrier;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.SynchronousQueue;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicIntegerFieldUpdater;
import java.util.concurrent.atomic.AtomicLongArray;
import java.util.concurrent.atomic.LongAdder;
import java.util.stream.IntStream;

/** Threads, and the JDK's concurrent classes over our Unsafe and VarHandle. */
public class Threading {
    static final int THREADS = 4;
    static final int ROUNDS = 500;

    volatile int updated;

    static void show(Object... values) {
        System.out.println(Arrays.deepToString(values));
    }

    static void counters() throws Exception {
        Threading shared = new Threading();
        AtomicIntegerFieldUpdater<Threading> updater =
                AtomicIntegerFieldUpdater.newUpdater(Threading.class, "updated");
        AtomicLongArray longs = new AtomicLongArray(2);
        LongAdder adder = new LongAdder();
        Map<Integer, Integer> counts = new ConcurrentHashMap<>();
        Set<Integer> sorted = new ConcurrentSkipListSet<>();
        Queue<Integer> queue = new ConcurrentLinkedQueue<>();
        CyclicBarrier start = new CyclicBarrier(THREADS);
        Callable<Object> work = () -> {
            start.await();
            for (int i = 0; i < ROUNDS; i++) {
                updater.incrementAndGet(shared);
                longs.addAndGet(1, 1L << 32);
                adder.add(i);
                counts.merge(i % 3, 1, Integer::sum);
                sorted.add(ThreadLocalRandom.current().nextInt(1));
                queue.add(i);
            }
            return null;
        };
        ExecutorService pool = Executors.newFixedThreadPool(THREADS);
        for (Future<Object> done : pool.invokeAll(Collections.nCopies(THREADS, work))) {
            done.get();
        }
        pool.shutdown();
        show(shared.updated, longs, adder, counts, sorted, queue.size(),
                pool.awaitTermination(1, TimeUnit.MINUTES));
    }

    static void futures() throws Exception {
        show(IntStream.range(0, 1000).parallel().mapToLong(i -> i * i).sum(),
                CompletableFuture.supplyAsync(() -> 6).thenApplyAsync(n -> n / (n - 6))
                        .exceptionally(failure -> -1).get());
        SynchronousQueue<String> handOver = new SynchronousQueue<>();
        Timer timer = new Timer();
        timer.schedule(new TimerTask() {
            @Override
            public void run() {
                try {
                    handOver.put(Thread.currentThread().getName());
                } catch (InterruptedException unexpected) {
                    throw new AssertionError(unexpected);
                }
            }
        }, 1);
        show(handOver.take());
        timer.cancel();
    }

    static void lives() throws Exception {
        InheritableThreadLocal<String> inherited = new InheritableThreadLocal<>();
        inherited.set("from main");
        Thread sleeper = new Thread(new ThreadGroup("group"), () -> {
            try {
                Thread.sleep(Long.MAX_VALUE);
            } catch (InterruptedException woken) {
                throw new IllegalStateException(inherited.get() + " " + Thread.interrupted());
            }
        }, "sleeper");
        sleeper.setUncaughtExceptionHandler((thread, thrown) -> show(thread.getName(), thrown));
        show(sleeper.getState());
        sleeper.start();
        while (sleeper.getState() != Thread.State.TIMED_WAITING) {
            Thread.yield();
        }
        show(sleeper.getThreadGroup().activeCount(),
                sleeper.getThreadGroup().getParent().getName());
        sleeper.interrupt();
        sleeper.join();
        show(sleeper.getState(), sleeper.getThreadGroup());
    }

    public static void main(String[] arguments) throws Exception {
        Runtime.getRuntime().addShutdownHook(new Thread(() -> show("hook")));
        counters();
        futures();
        lives();
    }
}
