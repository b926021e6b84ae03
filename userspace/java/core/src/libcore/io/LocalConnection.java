package libcore.io;

import java.io.BufferedInputStream;
import java.io.ByteArrayInputStream;
import java.io.FileInputStream;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.InputStream;
import java.net.URL;
import java.net.URLConnection;
import java.net.URLDecoder;
import java.nio.charset.StandardCharsets;

/** Reads what a {@code file:} or a {@code jar:file:} URL names. */
public final class LocalConnection extends URLConnection {
    public LocalConnection(URL url) {
        super(url);
    }

    /** A plus in a path is a plus. */
    private static String decode(String path) {
        return URLDecoder.decode(path.replace("+", "%2B"), StandardCharsets.UTF_8);
    }

    @Override
    public void connect() throws IOException {
        getInputStream().close();
    }

    @Override
    public InputStream getInputStream() throws IOException {
        connected = true;
        if (url.getProtocol().equals("file")) {
            return new BufferedInputStream(new FileInputStream(decode(url.getPath())));
        }
        String[] parts = url.getFile().split("!/", 2);
        byte[] bytes = parts.length == 2 && parts[0].startsWith("file:")
                ? ClassPath.readEntry(
                        decode(parts[0].substring("file:".length())), decode(parts[1]))
                : null;
        if (bytes == null) {
            throw new FileNotFoundException(url.toString());
        }
        return new ByteArrayInputStream(bytes);
    }

    @Override
    public long getContentLengthLong() {
        try (InputStream stream = getInputStream()) {
            return stream.available();
        } catch (IOException unknown) {
            return -1;
        }
    }
}
