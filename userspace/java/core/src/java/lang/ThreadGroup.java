package java.lang;

import dalvik.system.VMStack;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/**
 * A named set of threads, and their last handler of exceptions. A group keeps no list: it finds its
 * members among the VM's threads, so a subgroup counts only while it has a live thread.
 */
public class ThreadGroup implements Thread.UncaughtExceptionHandler {
    static final ThreadGroup SYSTEM = new ThreadGroup();
    static final ThreadGroup MAIN = new ThreadGroup(SYSTEM, "main");

    private final ThreadGroup parent;
    private final String name;
    private volatile int maxPriority = Thread.MAX_PRIORITY;
    private volatile boolean daemon;
    private volatile boolean destroyed;

    private ThreadGroup() {
        parent = null;
        name = "system";
    }

    public ThreadGroup(String name) {
        this(Thread.currentThread().getThreadGroup(), name);
    }

    public ThreadGroup(ThreadGroup parent, String name) {
        this.parent = parent;
        this.name = name;
        daemon = parent.daemon;
    }

    public final String getName() {
        return name;
    }

    public final ThreadGroup getParent() {
        return parent;
    }

    public final boolean parentOf(ThreadGroup group) {
        return group != null && (group == this || parentOf(group.parent));
    }

    public final int getMaxPriority() {
        return parent == null ? maxPriority : Math.min(maxPriority, parent.getMaxPriority());
    }

    public final void setMaxPriority(int priority) {
        if (priority >= Thread.MIN_PRIORITY && priority <= Thread.MAX_PRIORITY) {
            maxPriority = priority;
        }
    }

    public final boolean isDaemon() {
        return daemon;
    }

    public final void setDaemon(boolean daemon) {
        this.daemon = daemon;
    }

    public boolean isDestroyed() {
        return destroyed;
    }

    public final void destroy() {
        if (destroyed || activeCount() > 0) {
            throw new IllegalThreadStateException();
        }
        destroyed = true;
    }

    /** There is no security manager to ask. */
    public final void checkAccess() {}

    private List<Thread> threads(boolean recurse) {
        List<Thread> members = new ArrayList<>();
        for (Thread thread : VMStack.getAllThreads()) {
            ThreadGroup group = thread.getThreadGroup();
            if (recurse ? parentOf(group) : group == this) {
                members.add(thread);
            }
        }
        return members;
    }

    private List<ThreadGroup> groups(boolean recurse) {
        Set<ThreadGroup> members = new LinkedHashSet<>();
        for (Thread thread : threads(true)) {
            ThreadGroup group = thread.getThreadGroup();
            for (; group != null && group != this; group = group.parent) {
                if (recurse || group.parent == this) {
                    members.add(group);
                }
            }
        }
        return new ArrayList<>(members);
    }

    private static <T> int fill(T[] array, List<T> members) {
        int count = Math.min(array.length, members.size());
        System.arraycopy(members.toArray(), 0, array, 0, count);
        return count;
    }

    public int activeCount() {
        return threads(true).size();
    }

    public int activeGroupCount() {
        return groups(true).size();
    }

    public int enumerate(Thread[] threads) {
        return enumerate(threads, true);
    }

    public int enumerate(Thread[] threads, boolean recurse) {
        return fill(threads, threads(recurse));
    }

    public int enumerate(ThreadGroup[] groups) {
        return enumerate(groups, true);
    }

    public int enumerate(ThreadGroup[] groups, boolean recurse) {
        return fill(groups, groups(recurse));
    }

    public final void interrupt() {
        threads(true).forEach(Thread::interrupt);
    }

    @Override
    public void uncaughtException(Thread thread, Throwable thrown) {
        Thread.UncaughtExceptionHandler next =
                parent != null ? parent : Thread.getDefaultUncaughtExceptionHandler();
        if (next != null) {
            next.uncaughtException(thread, thrown);
        } else {
            System.err.print("Exception in thread \"" + thread.getName() + "\" ");
            thrown.printStackTrace();
        }
    }

    @Override
    public String toString() {
        return getClass().getName() + "[name=" + name + ",maxpri=" + getMaxPriority() + "]";
    }
}
