package libcore.io;

import java.io.ByteArrayInputStream;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.net.MalformedURLException;
import java.net.URI;
import java.net.URISyntaxException;
import java.net.URL;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Enumeration;
import java.util.List;
import java.util.StringJoiner;

/** The resources of a list of jars and folders. Android: that half of {@code DexPathList}. */
public final class ClassPath {
    private final List<String> files = new ArrayList<>();

    public ClassPath(String path) {
        for (int start = 0, end; start < path.length(); start = end + 1) {
            end = path.indexOf(':', start);
            end = end < 0 ? path.length() : end;
            if (end > start) {
                files.add(path.substring(start, end));
            }
        }
    }

    /** Whether a zip file has that entry. False if it is no zip file. */
    public static native boolean hasEntry(String zip, String name);

    /** The bytes of a zip file's entry, or null. */
    public static native byte[] readEntry(String zip, String name) throws IOException;

    public List<String> files() {
        return files;
    }

    /** The first resource of that name, or null. */
    public URL find(String name) {
        Enumeration<URL> all = findAll(name);
        return all.hasMoreElements() ? all.nextElement() : null;
    }

    public Enumeration<URL> findAll(String name) {
        List<URL> found = new ArrayList<>();
        for (String file : files) {
            try {
                if (hasEntry(file, name)) {
                    String entry = new URI(null, null, "/" + name, null).getRawPath();
                    found.add(new URI("jar:" + new File(file).toURI() + "!" + entry).toURL());
                } else if (Linux.isDirectory(file) && new File(file, name).exists()) {
                    found.add(new File(file, name).toURI().toURL());
                }
            } catch (MalformedURLException | URISyntaxException impossible) {
                throw new AssertionError(impossible);
            }
        }
        return Collections.enumeration(found);
    }

    /** Opens the first of that name in a jar, or gives null. It needs none of URL's classes. */
    public InputStream open(String name) {
        try {
            for (String file : files) {
                byte[] bytes = readEntry(file, name);
                if (bytes != null) {
                    return new ByteArrayInputStream(bytes);
                }
            }
            return null;
        } catch (IOException unreadable) {
            return null;
        }
    }

    @Override
    public String toString() {
        StringJoiner text = new StringJoiner(", ", "DexPathList[[", "]]");
        for (String file : files) {
            String kind = file.endsWith(".dex") ? "dex file" : "zip file";
            text.add((Linux.isDirectory(file) ? "directory" : kind) + " \"" + file + "\"");
        }
        return text.toString();
    }
}
