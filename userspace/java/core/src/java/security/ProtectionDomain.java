package java.security;

/** The rights of some code. The JDK's pools make one; as on Android, nothing reads it. */
public class ProtectionDomain {
    public ProtectionDomain(CodeSource source, PermissionCollection permissions) {}
}
