package jdk.internal.misc;

/** A JVM's archive of ready-made objects. There is none: zygote shares the real ones. */
public final class CDS {
    private CDS() {}

    /** Leaves the fields null, which tells the class to compute them. */
    public static void initializeFromArchive(Class<?> type) {}

    public static long getRandomSeedForDumping() {
        return 0;
    }
}
