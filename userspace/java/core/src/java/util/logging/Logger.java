package java.util.logging;

import java.util.List;
import java.util.Objects;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Supplier;

/** Gives messages to its handlers and its ancestors'. It translates none. */
public class Logger {
    public static final String GLOBAL_LOGGER_NAME = "global";

    private final String name;
    private final List<Handler> handlers = new CopyOnWriteArrayList<>();
    /** Null to follow the parent. */
    private volatile Level level;
    private volatile Logger parent;
    private volatile Filter filter;
    private volatile boolean useParentHandlers = true;

    protected Logger(String name, String bundle) {
        this.name = name;
    }

    public static Logger getLogger(String name) {
        return LogManager.getLogManager().demand(name);
    }

    public static Logger getGlobal() {
        return getLogger(GLOBAL_LOGGER_NAME);
    }

    public static Logger getAnonymousLogger() {
        Logger logger = new Logger(null, null);
        logger.parent = getLogger("");
        return logger;
    }

    public String getName() {
        return name;
    }

    public Level getLevel() {
        return level;
    }

    public void setLevel(Level level) {
        this.level = level;
    }

    public Logger getParent() {
        return parent;
    }

    public void setParent(Logger parent) {
        this.parent = parent;
    }

    public Filter getFilter() {
        return filter;
    }

    public void setFilter(Filter filter) {
        this.filter = filter;
    }

    public boolean getUseParentHandlers() {
        return useParentHandlers;
    }

    public void setUseParentHandlers(boolean useParentHandlers) {
        this.useParentHandlers = useParentHandlers;
    }

    public void addHandler(Handler handler) {
        handlers.add(Objects.requireNonNull(handler));
    }

    public void removeHandler(Handler handler) {
        handlers.remove(handler);
    }

    public Handler[] getHandlers() {
        return handlers.toArray(new Handler[0]);
    }

    public boolean isLoggable(Level wanted) {
        Level own = level;
        if (own == null && parent != null) {
            return parent.isLoggable(wanted);
        }
        int least = (own == null ? Level.INFO : own).intValue();
        return wanted.intValue() >= least && least != Level.OFF.intValue();
    }

    public void log(LogRecord entry) {
        Filter own = filter;
        if (!isLoggable(entry.getLevel()) || own != null && !own.isLoggable(entry)) {
            return;
        }
        for (Logger each = this; each != null; each = each.useParentHandlers ? each.parent : null) {
            for (Handler handler : each.handlers) {
                handler.publish(entry);
            }
        }
    }

    /** With no source given, it is the first caller outside this class. */
    private void send(Level at, String source, String method, String message, Throwable thrown,
            Object[] parameters) {
        if (!isLoggable(at)) {
            return;
        }
        LogRecord entry = new LogRecord(at, message);
        entry.setLoggerName(name);
        entry.setThrown(thrown);
        entry.setParameters(parameters);
        entry.setSourceClassName(source);
        entry.setSourceMethodName(method);
        if (source == null) {
            for (StackTraceElement frame : new Throwable().getStackTrace()) {
                if (!frame.getClassName().equals(Logger.class.getName())) {
                    entry.setSourceClassName(frame.getClassName());
                    entry.setSourceMethodName(frame.getMethodName());
                    break;
                }
            }
        }
        log(entry);
    }

    public void log(Level at, String message) {
        send(at, null, null, message, null, null);
    }

    public void log(Level at, String message, Object parameter) {
        send(at, null, null, message, null, new Object[] {parameter});
    }

    public void log(Level at, String message, Object[] parameters) {
        send(at, null, null, message, null, parameters);
    }

    public void log(Level at, String message, Throwable thrown) {
        send(at, null, null, message, thrown, null);
    }

    public void log(Level at, Supplier<String> message) {
        log(at, (Throwable) null, message);
    }

    public void log(Level at, Throwable thrown, Supplier<String> message) {
        if (isLoggable(at)) {
            log(at, message.get(), thrown);
        }
    }

    public void logp(Level at, String source, String method, String message) {
        send(at, source, method, message, null, null);
    }

    public void logp(Level at, String source, String method, String message, Object parameter) {
        send(at, source, method, message, null, new Object[] {parameter});
    }

    public void logp(Level at, String source, String method, String message, Object[] parameters) {
        send(at, source, method, message, null, parameters);
    }

    public void logp(Level at, String source, String method, String message, Throwable thrown) {
        send(at, source, method, message, thrown, null);
    }

    public void entering(String source, String method) {
        logp(Level.FINER, source, method, "ENTRY");
    }

    public void exiting(String source, String method) {
        logp(Level.FINER, source, method, "RETURN");
    }

    public void throwing(String source, String method, Throwable thrown) {
        logp(Level.FINER, source, method, "THROW", thrown);
    }

    public void severe(String message) {
        log(Level.SEVERE, message);
    }

    public void severe(Supplier<String> message) {
        log(Level.SEVERE, message);
    }

    public void warning(String message) {
        log(Level.WARNING, message);
    }

    public void warning(Supplier<String> message) {
        log(Level.WARNING, message);
    }

    public void info(String message) {
        log(Level.INFO, message);
    }

    public void info(Supplier<String> message) {
        log(Level.INFO, message);
    }

    public void config(String message) {
        log(Level.CONFIG, message);
    }

    public void config(Supplier<String> message) {
        log(Level.CONFIG, message);
    }

    public void fine(String message) {
        log(Level.FINE, message);
    }

    public void fine(Supplier<String> message) {
        log(Level.FINE, message);
    }

    public void finer(String message) {
        log(Level.FINER, message);
    }

    public void finer(Supplier<String> message) {
        log(Level.FINER, message);
    }

    public void finest(String message) {
        log(Level.FINEST, message);
    }

    public void finest(Supplier<String> message) {
        log(Level.FINEST, message);
    }
}
