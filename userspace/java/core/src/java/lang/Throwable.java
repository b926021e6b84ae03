package java.lang;

import java.io.IOException;
import java.io.ObjectOutputStream;
import java.io.PrintStream;
import java.io.PrintWriter;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/**
 * What can be thrown. Making one records only methods and positions; names and line numbers are
 * looked up if someone asks. The fields' names are those of the serialized form.
 */
@SuppressWarnings("this-escape")
public class Throwable implements Serializable {
    private static final long serialVersionUID = -3042686055658047285L;

    private String detailMessage;
    /** Itself until a cause is given. */
    private Throwable cause = this;
    /** Null if it cannot be written. */
    private StackTraceElement[] stackTrace = Empty.TRACE;
    /** Null if suppression is off. */
    @SuppressWarnings("serial")
    private List<Throwable> suppressedExceptions = Collections.emptyList();
    /** The VM's record of the stack, until it is turned into {@link #stackTrace}. */
    private transient Object backtrace;

    private static final class Empty {
        static final StackTraceElement[] TRACE = {};
    }

    public Throwable() {
        fillInStackTrace();
    }

    public Throwable(String message) {
        detailMessage = message;
        fillInStackTrace();
    }

    public Throwable(String message, Throwable cause) {
        this(message, cause, true, true);
    }

    public Throwable(Throwable cause) {
        this(cause == null ? null : cause.toString(), cause, true, true);
    }

    protected Throwable(String message, Throwable cause, boolean suppresses, boolean hasTrace) {
        this.detailMessage = message;
        this.cause = cause;
        if (!suppresses) {
            suppressedExceptions = null;
        }
        if (hasTrace) {
            fillInStackTrace();
        } else {
            stackTrace = null;
        }
    }

    private static native Object nativeFillInStackTrace();

    private static native StackTraceElement[] nativeGetStackTrace(Object backtrace);

    public String getMessage() {
        return detailMessage;
    }

    public String getLocalizedMessage() {
        return getMessage();
    }

    public synchronized Throwable getCause() {
        return cause == this ? null : cause;
    }

    public synchronized Throwable initCause(Throwable cause) {
        if (this.cause != this) {
            throw new IllegalStateException(
                    "Can't overwrite cause with " + Objects.toString(cause, "a null"), this);
        }
        if (cause == this) {
            throw new IllegalArgumentException("Self-causation not permitted", this);
        }
        this.cause = cause;
        return this;
    }

    /** For the JDK's exceptions whose serialized form keeps the cause under another name. */
    final void setCause(Throwable cause) {
        this.cause = cause;
    }

    public final synchronized void addSuppressed(Throwable other) {
        if (other == this) {
            throw new IllegalArgumentException("Self-suppression not permitted", other);
        }
        Objects.requireNonNull(other, "Cannot suppress a null exception.");
        if (suppressedExceptions != null) {
            if (suppressedExceptions.isEmpty()) {
                suppressedExceptions = new ArrayList<>(1);
            }
            suppressedExceptions.add(other);
        }
    }

    public final synchronized Throwable[] getSuppressed() {
        Throwable[] none = {};
        return suppressedExceptions == null ? none : suppressedExceptions.toArray(none);
    }

    public synchronized Throwable fillInStackTrace() {
        if (stackTrace != null) {
            backtrace = nativeFillInStackTrace();
        }
        return this;
    }

    private synchronized StackTraceElement[] frames() {
        if (backtrace != null) {
            stackTrace = nativeGetStackTrace(backtrace);
            backtrace = null;
        }
        return stackTrace == null ? Empty.TRACE : stackTrace;
    }

    public StackTraceElement[] getStackTrace() {
        return frames().clone();
    }

    public synchronized void setStackTrace(StackTraceElement[] frames) {
        StackTraceElement[] copy = frames.clone();
        for (StackTraceElement frame : copy) {
            Objects.requireNonNull(frame, "a frame is null");
        }
        if (stackTrace != null) {
            stackTrace = copy;
            backtrace = null;
        }
    }

    public void printStackTrace() {
        printStackTrace(System.err);
    }

    public void printStackTrace(PrintStream stream) {
        synchronized (stream) {
            for (String line : lines()) {
                stream.println(line);
            }
        }
    }

    public void printStackTrace(PrintWriter writer) {
        synchronized (writer) {
            for (String line : lines()) {
                writer.println(line);
            }
        }
    }

    private List<String> lines() {
        List<String> lines = new ArrayList<>();
        describe(lines, "", "", Empty.TRACE, new IdentityHashMap<>());
        return lines;
    }

    /** Adds this one's lines, leaving out the frames that it shares with {@code outer}. */
    private void describe(List<String> lines, String indent, String caption,
            StackTraceElement[] outer, Map<Throwable, Throwable> seen) {
        if (seen.put(this, this) != null) {
            lines.add(indent + caption + "[CIRCULAR REFERENCE: " + this + "]");
            return;
        }
        StackTraceElement[] frames = frames();
        int shared = 0;
        while (shared < Math.min(frames.length, outer.length)
                && frames[frames.length - 1 - shared].equals(outer[outer.length - 1 - shared])) {
            shared++;
        }
        lines.add(indent + caption + this);
        for (int i = 0; i < frames.length - shared; i++) {
            lines.add(indent + "\tat " + frames[i]);
        }
        if (shared > 0) {
            lines.add(indent + "\t... " + shared + " more");
        }
        for (Throwable suppressed : getSuppressed()) {
            suppressed.describe(lines, indent + "\t", "Suppressed: ", frames, seen);
        }
        Throwable cause = getCause();
        if (cause != null) {
            cause.describe(lines, indent, "Caused by: ", frames, seen);
        }
    }

    @Override
    public String toString() {
        String message = getLocalizedMessage();
        return message == null ? getClass().getName() : getClass().getName() + ": " + message;
    }

    private void writeObject(ObjectOutputStream stream) throws IOException {
        frames();
        stream.defaultWriteObject();
    }
}
