package sun.net.www.protocol.file;

import java.net.URL;
import java.net.URLConnection;
import java.net.URLStreamHandler;
import libcore.io.LocalConnection;

/** Opens {@code file:} URLs. The JDK's URL finds a handler by the name of its package. */
public final class Handler extends URLStreamHandler {
    public Handler() {}

    @Override
    protected URLConnection openConnection(URL url) {
        return new LocalConnection(url);
    }
}
