package org.example;

import java.io.Console;
import java.io.IOException;

/** Reads the terminal or a pipe, and is then ended by two threads at once. */
public final class Asking {
    private Asking() {
    }

    public static void main(String[] arguments) throws IOException {
        Console console = System.console();
        if (console != null) {
            String name = console.readLine("name? ");
            console.printf("%s has %d letters%n", name, console.readPassword("secret? ").length);
            return;
        }
        System.out.print((char) System.in.read());
        while (System.in.available() > 0) {
            System.out.print((char) System.in.read());
        }
        Runtime.getRuntime().addShutdownHook(new Thread(Asking::outlastASecondExit));
        System.exit(3);
    }

    private static void outlastASecondExit() {
        Thread second = new Thread(() -> System.exit(4));
        second.start();
        while (second.getState() != Thread.State.BLOCKED) {
            Thread.yield();
        }
        System.out.println("saved");
    }
}
