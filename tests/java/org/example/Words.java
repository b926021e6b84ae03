package org.example;

/** What {@link Greeter} says. It goes into {@code classes2.dex}. */
final class Words {
    private Words() {}

    static String greeting() {
        return "Hello from classes2.dex";
    }
}
