package org.example;

/** A program for gdb to stop in. The test finds its lines by their text. */
public final class Steps {
    private static final int CALLS = 100_000;
    private static int count;

    private Steps() {}

    public static void main(String[] arguments) throws ReflectiveOperationException {
        // gdb would need an hour, if it had to look at each of these calls.
        for (int call = 0; call < CALLS; call++) {
            tally();
        }
        Steps.class.getMethod("run").invoke(null);
    }

    public static void run() throws InterruptedException {
        Thread walker = new Thread(Steps::walk, "walker");
        walker.start();
        walker.join();
        System.out.println("Counted " + count);
    }

    private static void walk() {
        for (int left = 3; left > 0; left--) {
            step();
        }
    }

    private static void step() {
        count += 2;
    }

    private static void tally() {
        count++;
    }
}
