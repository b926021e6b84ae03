package java.lang.ref;

import java.util.Collections;
import java.util.HashSet;
import java.util.Objects;
import java.util.Set;

/**
 * Runs an action once an object is gone. As with Android's own cleaner, ReferenceQueueDaemon runs
 * it, so a cleaner costs no thread.
 */
public final class Cleaner {
    /** An action that runs once, at the latest when its object is gone. */
    public interface Cleanable {
        void clean();
    }

    /** A reference that nobody holds is never queued, so this holds them. */
    private static final Set<Action> WAITING = Collections.synchronizedSet(new HashSet<>());

    private static final ReferenceQueue<Object> RUNNER = new ReferenceQueue<>() {
        @Override
        void add(Reference<?> reference) {
            try {
                ((Action) reference).clean();
            } catch (Throwable ignored) {
                // The specification says so: one action's failure must not stop the others.
            }
        }
    };

    private Cleaner() {}

    public static Cleaner create() {
        return new Cleaner();
    }

    public Cleanable register(Object object, Runnable action) {
        Action waiting = new Action(Objects.requireNonNull(object), Objects.requireNonNull(action));
        WAITING.add(waiting);
        return waiting;
    }

    private static final class Action extends PhantomReference<Object> implements Cleanable {
        private final Runnable action;

        Action(Object object, Runnable action) {
            super(object, RUNNER);
            this.action = action;
        }

        @Override
        public void clean() {
            if (WAITING.remove(this)) {
                clear();
                action.run();
            }
        }
    }
}
