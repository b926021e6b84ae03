package java.net;

import java.util.Locale;

/** A host's name and a port. With no network, it is always unresolved. */
public class InetSocketAddress extends SocketAddress {
    private static final long serialVersionUID = 1;

    private final String host;
    private final int port;

    public InetSocketAddress(String host, int port) {
        if (host == null || port < 0 || port > 0xffff) {
            throw new IllegalArgumentException("no such address: " + host + ":" + port);
        }
        this.host = host;
        this.port = port;
    }

    public static InetSocketAddress createUnresolved(String host, int port) {
        return new InetSocketAddress(host, port);
    }

    public final String getHostName() {
        return host;
    }

    public final String getHostString() {
        return host;
    }

    public final int getPort() {
        return port;
    }

    public final InetAddress getAddress() {
        return null;
    }

    public final boolean isUnresolved() {
        return true;
    }

    @Override
    public final boolean equals(Object object) {
        return object instanceof InetSocketAddress other
                && host.equalsIgnoreCase(other.host)
                && port == other.port;
    }

    @Override
    public final int hashCode() {
        return host.toLowerCase(Locale.ROOT).hashCode() + port;
    }

    @Override
    public String toString() {
        return host + ":" + port;
    }
}
