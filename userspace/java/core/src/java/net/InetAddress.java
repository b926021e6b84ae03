package java.net;

/** An address on the network. There is none, so no name has one: URLs then compare their names. */
public final class InetAddress {
    private InetAddress() {}

    public static InetAddress getByName(String host) throws UnknownHostException {
        throw new UnknownHostException(
                "Unable to resolve host \"" + host + "\": Morula has no network");
    }
}
