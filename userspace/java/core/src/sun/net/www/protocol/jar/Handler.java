package sun.net.www.protocol.jar;

import java.net.URL;
import java.net.URLConnection;
import java.net.URLStreamHandler;
import libcore.io.LocalConnection;

/** Opens URLs such as {@code jar:file:/app.apk!/name}, which class loaders give for resources. */
public final class Handler extends URLStreamHandler {
    public Handler() {}

    /** The JDK's URL asks what is wrong with one. Null, since opening it is the check. */
    public String checkNestedProtocol(String text) {
        return null;
    }

    @Override
    protected URLConnection openConnection(URL url) {
        return new LocalConnection(url);
    }
}
