package org.example;

import java.io.BufferedReader;
import java.io.FileReader;
import java.io.IOException;
import java.io.PrintStream;
import java.util.TreeSet;

/** Runs in a child of zygote, and writes down what it has inherited. */
public final class Heir {
    private static final int HEAP_KILOBYTES = 64 << 10;
    private static Object garbage;

    private Heir() {
    }

    /** How much of the heap's mapping this process shares with another. */
    private static int sharedKilobytes() throws IOException {
        try (BufferedReader areas = new BufferedReader(new FileReader("/proc/self/smaps"))) {
            boolean isHeap = false;
            for (String line = areas.readLine(); line != null; line = areas.readLine()) {
                String[] words = line.split(" +");
                if (words[0].equals("Size:")) {
                    isHeap = Integer.parseInt(words[1]) >= HEAP_KILOBYTES;
                } else if (isHeap && words[0].equals("Shared_Dirty:")) {
                    return Integer.parseInt(words[1]);
                }
            }
        }
        throw new IllegalStateException("no mapping is the heap");
    }

    private static void churn(int kilobytes) {
        for (int count = 0; count < kilobytes; count++) {
            garbage = new byte[1000];
        }
    }

    public static void main(String[] arguments) throws IOException {
        // The first look initialises classes, and so changes some of zygote's objects.
        sharedKilobytes();
        int before = sharedKilobytes();
        churn(8000);
        Runtime.getRuntime().gc();
        churn(100);
        int after = sharedKilobytes();
        TreeSet<String> threads = new TreeSet<>();
        Thread.getAllStackTraces().keySet().forEach(thread -> threads.add(thread.getName()));
        try (PrintStream out = new PrintStream(arguments[0])) {
            out.println(before + " " + after + "\n" + threads);
        }
    }
}
