package java.security;

import java.util.Enumeration;
import java.util.Vector;

/** A list of permissions of any kinds. */
public final class Permissions extends PermissionCollection {
    private static final long serialVersionUID = 1;

    private final Vector<Permission> all = new Vector<>();

    public Permissions() {}

    @Override
    public void add(Permission permission) {
        all.add(permission);
    }

    @Override
    public boolean implies(Permission wanted) {
        return all.stream().anyMatch(held -> held.implies(wanted));
    }

    @Override
    public Enumeration<Permission> elements() {
        return all.elements();
    }
}
