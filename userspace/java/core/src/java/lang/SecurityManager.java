package java.lang;

/** Only a type: as on Android, none can be installed, so the JDK's calls to one are never made. */
public class SecurityManager {
    public SecurityManager() {}
}
