package org.example;

/** Ends as its argument says, or else leaves one thread asleep with a lock that another wants. */
public final class Stuck {
    private static final Object LOCK = new Object();

    private Stuck() {
    }

    public static void main(String[] arguments) throws InterruptedException {
        if (arguments.length == 0) {
            getStuck();
        }
        Runtime.getRuntime().addShutdownHook(new Thread(() -> System.out.println("hook")));
        Thread main = Thread.currentThread();
        switch (arguments[0]) {
            case "exit" -> System.exit(7);
            case "throw" -> throw new IllegalStateException(System.getProperty("why"));
            default -> new Thread(() -> outlive(main)).start();
        }
    }

    private static void outlive(Thread main) {
        try {
            main.join();
        } catch (InterruptedException unexpected) {
            throw new AssertionError(unexpected);
        }
        System.out.println("after main");
    }

    private static void getStuck() throws InterruptedException {
        synchronized (LOCK) {
            Thread second = new Thread(Stuck::want, "second");
            second.start();
            while (second.getState() != Thread.State.BLOCKED) {
                Thread.yield();
            }
            System.out.println("stuck");
            Thread.sleep(Long.MAX_VALUE);
        }
    }

    private static void want() {
        synchronized (LOCK) {
            System.out.println("never");
        }
    }
}
