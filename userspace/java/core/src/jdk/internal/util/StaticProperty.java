package jdk.internal.util;

import dalvik.system.VMRuntime;
import java.io.File;
import libcore.io.ClassPath;

/** The properties that the JDK's classes read as they were at the start. */
public final class StaticProperty {
    public static final String USER_LANGUAGE = get("user.language");
    public static final String USER_LANGUAGE_DISPLAY = USER_LANGUAGE;
    public static final String USER_LANGUAGE_FORMAT = USER_LANGUAGE;
    public static final String USER_COUNTRY = get("user.region");
    public static final String USER_COUNTRY_DISPLAY = USER_COUNTRY;
    public static final String USER_COUNTRY_FORMAT = USER_COUNTRY;
    public static final String USER_SCRIPT = "";
    public static final String USER_SCRIPT_DISPLAY = "";
    public static final String USER_SCRIPT_FORMAT = "";
    public static final String USER_VARIANT = "";
    public static final String USER_VARIANT_DISPLAY = "";
    public static final String USER_VARIANT_FORMAT = "";
    public static final String USER_EXTENSIONS = "";
    public static final String USER_EXTENSIONS_DISPLAY = "";
    public static final String USER_EXTENSIONS_FORMAT = "";

    private StaticProperty() {}

    private static String get(String name) {
        return VMRuntime.property(name);
    }

    /** Where the JDK's classes look for {@code lib/tzdb.dat}: the folder of the core library. */
    public static String javaHome() {
        File library = new File(new ClassPath(get("java.boot.class.path")).files().get(0));
        return library.getAbsoluteFile().getParent();
    }

    public static String javaIoTmpDir() {
        return System.getProperty("java.io.tmpdir");
    }

    public static String fileEncoding() {
        return "UTF-8";
    }

    public static String javaLocaleUseOldISOCodes() {
        return "";
    }

    public static String javaPropertiesDate() {
        return get("java.properties.date");
    }
}
