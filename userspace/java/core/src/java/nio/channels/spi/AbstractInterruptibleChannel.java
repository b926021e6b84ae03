package java.nio.channels.spi;

import java.io.IOException;
import java.nio.channels.AsynchronousCloseException;
import java.nio.channels.Channel;
import java.nio.channels.ClosedByInterruptException;
import java.nio.channels.InterruptibleChannel;

/** A channel that closes once. An interrupt closes it when its next operation begins. */
public abstract class AbstractInterruptibleChannel implements Channel, InterruptibleChannel {
    private final Object closing = new Object();
    private volatile boolean closed;

    protected AbstractInterruptibleChannel() {}

    protected abstract void implCloseChannel() throws IOException;

    @Override
    public final void close() throws IOException {
        synchronized (closing) {
            if (!closed) {
                closed = true;
                implCloseChannel();
            }
        }
    }

    @Override
    public final boolean isOpen() {
        return !closed;
    }

    protected final void begin() {
        if (Thread.currentThread().isInterrupted()) {
            try {
                close();
            } catch (IOException ignored) {
                // It counts as closed all the same, and end() says so.
            }
        }
    }

    protected final void end(boolean completed) throws AsynchronousCloseException {
        if (closed && Thread.currentThread().isInterrupted()) {
            throw new ClosedByInterruptException();
        }
        if (closed && !completed) {
            throw new AsynchronousCloseException();
        }
    }
}
