package org.example;

/** A program for an APK with two DEX files. It greets, and with any argument it then stays. */
public final class Greeter {
    private Greeter() {}

    public static void main(String[] arguments) throws InterruptedException {
        System.out.println(Words.greeting());
        if (arguments.length > 0) {
            Thread.sleep(Long.MAX_VALUE);
        }
    }
}
