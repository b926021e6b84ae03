package java.io;

import java.nio.charset.StandardCharsets;
import libcore.io.Linux;

/** The terminal, for a program whose input and output are both on one. */
public final class Console implements Flushable {
    private static final Console INSTANCE =
            Linux.isTerminal(0) && Linux.isTerminal(1) ? new Console() : null;

    private final BufferedReader reader = new BufferedReader(new InputStreamReader(
            new FileInputStream(FileDescriptor.in), StandardCharsets.UTF_8));
    private final PrintWriter writer = new PrintWriter(new OutputStreamWriter(
            new FileOutputStream(FileDescriptor.out), StandardCharsets.UTF_8), true);

    private Console() {}

    /** Null if there is none. Apps ask {@link System#console}. */
    public static Console console() {
        return INSTANCE;
    }

    public Reader reader() {
        return reader;
    }

    public PrintWriter writer() {
        return writer;
    }

    public Console format(String format, Object... arguments) {
        writer.format(format, arguments);
        return this;
    }

    public Console printf(String format, Object... arguments) {
        return format(format, arguments);
    }

    public String readLine() {
        return readLine("");
    }

    public synchronized String readLine(String prompt, Object... arguments) {
        format(prompt, arguments);
        try {
            return reader.readLine();
        } catch (IOException failure) {
            throw new IOError(failure);
        }
    }

    public char[] readPassword() {
        return readPassword("");
    }

    public synchronized char[] readPassword(String prompt, Object... arguments) {
        boolean echoed = Linux.setEcho(0, false);
        try {
            String line = readLine(prompt, arguments);
            return line == null ? null : line.toCharArray();
        } finally {
            Linux.setEcho(0, echoed);
            writer.println();
        }
    }

    @Override
    public void flush() {
        writer.flush();
    }
}
