package java.util.logging;

import java.io.PrintWriter;
import java.io.StringWriter;

/** Two lines for a message: when and where, and then its level and text. */
public class SimpleFormatter extends Formatter {
    public SimpleFormatter() {}

    @Override
    public String format(LogRecord entry) {
        String source = entry.getSourceClassName() == null
                ? entry.getLoggerName()
                : entry.getSourceClassName() + " " + entry.getSourceMethodName();
        StringWriter text = new StringWriter();
        PrintWriter printer = new PrintWriter(text);
        printer.printf("%1$tb %1$td, %1$tY %1$tl:%1$tM:%1$tS %1$Tp %2$s%n%3$s: %4$s%n",
                entry.getMillis(), source, entry.getLevel(), formatMessage(entry));
        if (entry.getThrown() != null) {
            entry.getThrown().printStackTrace(printer);
        }
        return text.toString();
    }
}
