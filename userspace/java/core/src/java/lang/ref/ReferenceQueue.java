package java.lang.ref;

/** Cleared references, oldest first, as on Android. */
public class ReferenceQueue<T> {
    final Object lock = new Object();
    private volatile Reference<?> head;
    private Reference<?> tail;

    public ReferenceQueue() {}

    /** The caller holds the lock. */
    void add(Reference<?> reference) {
        reference.next = reference;
        if (head == null) {
            head = reference;
        } else {
            tail.next = reference;
        }
        tail = reference;
        lock.notifyAll();
    }

    @SuppressWarnings("unchecked")
    public Reference<? extends T> poll() {
        // WeakHashMap asks at every access, and nearly always in vain.
        if (head == null) {
            return null;
        }
        synchronized (lock) {
            Reference<?> first = head;
            if (first != null) {
                head = first == tail ? null : first.next;
                tail = first == tail ? null : tail;
                first.next = null;
            }
            return (Reference<? extends T>) first;
        }
    }

    public Reference<? extends T> remove() throws InterruptedException {
        return remove(0);
    }

    public Reference<? extends T> remove(long millis) throws InterruptedException {
        if (millis < 0) {
            throw new IllegalArgumentException("timeout < 0: " + millis);
        }
        long start = System.nanoTime();
        synchronized (lock) {
            while (head == null) {
                long left = millis - (System.nanoTime() - start) / 1_000_000;
                if (millis != 0 && left <= 0) {
                    return null;
                }
                lock.wait(millis == 0 ? 0 : left);
            }
            return poll();
        }
    }
}
