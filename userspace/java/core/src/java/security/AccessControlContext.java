package java.security;

/** The rights of the code on a stack. As on Android, it has them all. */
public final class AccessControlContext {
    public AccessControlContext(ProtectionDomain[] domains) {}

    public void checkPermission(Permission permission) {}
}
