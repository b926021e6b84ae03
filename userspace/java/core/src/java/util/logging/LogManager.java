package java.util.logging;

import java.security.Permission;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Enumeration;
import java.util.HashMap;
import java.util.Map;

/** The loggers, by name. It reads no configuration: the root prints INFO and more to System.err. */
public class LogManager {
    private static final LogManager INSTANCE = new LogManager();

    private final Map<String, Logger> loggers = new HashMap<>();

    /** The JDK's handlers name it when they set themselves up. */
    static final Permission controlPermission = new RuntimePermission("control");

    protected LogManager() {}

    public static LogManager getLogManager() {
        return INSTANCE;
    }

    public synchronized Logger getLogger(String name) {
        return name.isEmpty() ? demand(name) : loggers.get(name);
    }

    public synchronized Enumeration<String> getLoggerNames() {
        return Collections.enumeration(new ArrayList<>(loggers.keySet()));
    }

    /** Makes it if need be, and its ancestors: {@code a.b} is the parent of {@code a.b.c}. */
    synchronized Logger demand(String name) {
        Logger logger = loggers.get(name);
        if (logger == null) {
            logger = new Logger(name, null);
            loggers.put(name, logger);
            if (name.isEmpty()) {
                logger.setLevel(Level.INFO);
                logger.addHandler(new ConsoleHandler());
            } else {
                logger.setParent(demand(name.substring(0, Math.max(name.lastIndexOf('.'), 0))));
            }
        }
        return logger;
    }

    // The JDK's handlers ask these for their settings, and get their defaults.

    public String getProperty(String name) {
        return null;
    }

    String getStringProperty(String name, String otherwise) {
        return otherwise;
    }

    Level getLevelProperty(String name, Level otherwise) {
        return otherwise;
    }

    Filter getFilterProperty(String name, Filter otherwise) {
        return otherwise;
    }

    Formatter getFormatterProperty(String name, Formatter otherwise) {
        return otherwise;
    }

    /** There is no security manager to ask. */
    void checkPermission() {}
}
