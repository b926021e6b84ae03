package jdk.internal.misc;

import dalvik.system.VMRuntime;
import libcore.io.Linux;

/** What the JDK's classes ask about the VM. To them it has always finished starting. */
public final class VM {
    private static final int BOOTED = 4;

    private VM() {}

    public static boolean isBooted() {
        return true;
    }

    /** False, which sends the JDK's FileSystems straight to the one that is built in. */
    public static boolean isModuleSystemInited() {
        return false;
    }

    public static int initLevel() {
        return BOOTED;
    }

    public static String getSavedProperty(String name) {
        return VMRuntime.property(name);
    }

    public static boolean isSystemDomainLoader(ClassLoader loader) {
        return loader == null || loader == Object.class.getClassLoader();
    }

    /** The nanoseconds from that second until now, or -1 if it is too far away. */
    public static long getNanoTimeAdjustment(long second) {
        long now = Linux.realtime();
        boolean near = Math.abs(now / 1_000_000_000 - second) < 1L << 32;
        return near ? now - second * 1_000_000_000 : -1;
    }
}
