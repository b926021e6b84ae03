package java.io;

import java.security.BasicPermission;

/** The right to use a file. The JDK's calendars name one; as on Android, nothing checks it. */
public final class FilePermission extends BasicPermission {
    private static final long serialVersionUID = 1;

    public FilePermission(String path, String actions) {
        super(path);
    }
}
