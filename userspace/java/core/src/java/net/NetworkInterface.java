package java.net;

import java.util.Collections;
import java.util.Enumeration;
import java.util.Objects;

/** A network device. There is none, so every search finds nothing. */
public final class NetworkInterface {
    private NetworkInterface() {}

    public static NetworkInterface getByName(String name) throws SocketException {
        Objects.requireNonNull(name);
        return null;
    }

    public static Enumeration<NetworkInterface> getNetworkInterfaces() throws SocketException {
        return Collections.emptyEnumeration();
    }
}
