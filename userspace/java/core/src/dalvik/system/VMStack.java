package dalvik.system;

/** The stacks of Java's threads. */
public final class VMStack {
    private VMStack() {}

    /** The class of a frame, where 0 is the caller. It skips reflection. Null past the end. */
    public static native Class<?> getStackClass(int depth);

    public static native StackTraceElement[] getThreadStackTrace(Thread thread);

    public static native Thread[] getAllThreads();
}
