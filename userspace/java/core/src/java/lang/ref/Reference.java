package java.lang.ref;

/**
 * A reference that does not keep its object alive. The collector knows the three kinds by name. It
 * clears {@code referent} while all threads stand still, and ReferenceQueueDaemon then queues it.
 */
public abstract class Reference<T> {
    private volatile T referent;
    /** Null once this has been put in it. */
    private ReferenceQueue<? super T> queue;
    /** The one behind it in the queue, or itself if it is the last; null outside the queue. */
    volatile Reference<?> next;

    Reference(T referent, ReferenceQueue<? super T> queue) {
        this.referent = referent;
        this.queue = queue;
    }

    public T get() {
        return referent;
    }

    public final boolean refersTo(T object) {
        return referent == object;
    }

    public void clear() {
        referent = null;
    }

    public boolean isEnqueued() {
        return next != null;
    }

    public boolean enqueue() {
        referent = null;
        return enqueueCleared();
    }

    /** For ReferenceQueueDaemon, which must run no method that an app can override. */
    public final boolean enqueueCleared() {
        ReferenceQueue<? super T> target = queue;
        if (target == null) {
            return false;
        }
        synchronized (target.lock) {
            if (queue == null) {
                return false;
            }
            queue = null;
            target.add(this);
            return true;
        }
    }

    /** The call is the fence: its argument stays in a register until here. */
    public static void reachabilityFence(Object object) {}

    @Override
    protected Object clone() throws CloneNotSupportedException {
        throw new CloneNotSupportedException();
    }
}
