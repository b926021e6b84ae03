package sun.net.www.protocol.http;

import java.io.IOException;
import java.net.URL;
import java.net.URLConnection;
import java.net.URLStreamHandler;
import java.net.UnknownHostException;

/** Lets {@code http:} URLs be made and taken apart. There is no network to open one on. */
public class Handler extends URLStreamHandler {
    public Handler() {}

    @Override
    protected int getDefaultPort() {
        return 80;
    }

    @Override
    protected URLConnection openConnection(URL url) throws IOException {
        throw new UnknownHostException("Unable to resolve host \"" + url.getHost()
                + "\": Morula has no network");
    }
}
