package sun.net.www.protocol.https;

/** The same for {@code https:}. */
public final class Handler extends sun.net.www.protocol.http.Handler {
    public Handler() {}

    @Override
    protected int getDefaultPort() {
        return 443;
    }
}
