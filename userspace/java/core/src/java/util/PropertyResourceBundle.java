package java.util;

import java.io.IOException;
import java.io.InputStream;
import java.io.Reader;
import java.io.StringReader;
import java.nio.charset.StandardCharsets;
import sun.util.ResourceBundleEnumeration;

/** A bundle from a {@code .properties} file, which is UTF-8 if it can be, and else Latin-1. */
public class PropertyResourceBundle extends ResourceBundle {
    private final Properties values = new Properties();

    public PropertyResourceBundle(InputStream stream) throws IOException {
        this(new StringReader(decode(stream.readAllBytes())));
    }

    public PropertyResourceBundle(Reader reader) throws IOException {
        values.load(reader);
    }

    private static String decode(byte[] bytes) {
        String text = new String(bytes, StandardCharsets.UTF_8);
        boolean isUtf8 = Arrays.equals(text.getBytes(StandardCharsets.UTF_8), bytes);
        return isUtf8 ? text : new String(bytes, StandardCharsets.ISO_8859_1);
    }

    @Override
    public Object handleGetObject(String key) {
        return values.get(key);
    }

    @Override
    protected Set<String> handleKeySet() {
        return values.stringPropertyNames();
    }

    @Override
    public Enumeration<String> getKeys() {
        return new ResourceBundleEnumeration(
                handleKeySet(), parent == null ? null : parent.getKeys());
    }
}
