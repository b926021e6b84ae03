package java.io;

import java.net.MalformedURLException;
import java.net.URI;
import java.net.URISyntaxException;
import java.net.URL;
import java.nio.file.FileSystems;
import java.nio.file.Path;
import java.security.SecureRandom;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.ConcurrentLinkedDeque;
import java.util.stream.Stream;
import libcore.io.Linux;
import libcore.io.Stat;

/** The name of a file. Most of its methods are one system call, whose failure gives false or 0. */
public class File implements Serializable, Comparable<File> {
    public static final char separatorChar = '/';
    public static final String separator = "/";
    public static final char pathSeparatorChar = ':';
    public static final String pathSeparator = ":";

    private static final long serialVersionUID = 301077366599181567L;
    /** Linux's limit on the links in one path. */
    private static final int MAX_LINKS = 40;

    /** With no doubled slash, and none at the end but for the root's. */
    private String path;

    public File(String path) {
        this.path = normalize(path);
    }

    public File(String parent, String child) {
        Objects.requireNonNull(child);
        path = normalize(parent == null ? child : parent + "/" + child);
    }

    public File(File parent, String child) {
        this(parent == null ? null : parent.path, child);
    }

    public File(URI uri) {
        if (!"file".equalsIgnoreCase(uri.getScheme()) || uri.isOpaque()
                || uri.getRawAuthority() != null || uri.getRawQuery() != null
                || uri.getRawFragment() != null || uri.getPath().isEmpty()) {
            throw new IllegalArgumentException("URI is not that of a file: " + uri);
        }
        path = normalize(uri.getPath());
    }

    private static String normalize(String given) {
        String path = given;
        while (path.contains("//")) {
            path = path.replace("//", "/");
        }
        return path.length() > 1 && path.endsWith("/")
                ? path.substring(0, path.length() - 1) : path;
    }

    public String getPath() {
        return path;
    }

    public String getName() {
        return path.substring(path.lastIndexOf('/') + 1);
    }

    public String getParent() {
        int slash = path.lastIndexOf('/');
        return slash < 0 || path.length() == 1 ? null : path.substring(0, Math.max(slash, 1));
    }

    public File getParentFile() {
        String parent = getParent();
        return parent == null ? null : new File(parent);
    }

    public boolean isAbsolute() {
        return path.startsWith("/");
    }

    public String getAbsolutePath() {
        return isAbsolute() ? path : normalize(Linux.getcwd() + "/" + path);
    }

    public File getAbsoluteFile() {
        return new File(getAbsolutePath());
    }

    /** Follows links and drops dots, as far as the path exists, and by its text from there. */
    public String getCanonicalPath() throws IOException {
        if (path.indexOf(0) >= 0) {
            throw new IOException("Invalid file path");
        }
        Deque<String> left = new ArrayDeque<>(Arrays.asList(getAbsolutePath().split("/")));
        String done = "";
        int links = 0;
        while (!left.isEmpty()) {
            String name = left.pop();
            if (name.equals("..")) {
                done = done.substring(0, Math.max(done.lastIndexOf('/'), 0));
            } else if (!name.isEmpty() && !name.equals(".")) {
                String target = Linux.readlink(done + "/" + name);
                if (target == null) {
                    done += "/" + name;
                } else if (++links > MAX_LINKS) {
                    throw new IOException("Too many levels of symbolic links");
                } else {
                    done = target.startsWith("/") ? "" : done;
                    String[] names = target.split("/");
                    for (int i = names.length - 1; i >= 0; i--) {
                        left.push(names[i]);
                    }
                }
            }
        }
        return done.isEmpty() ? "/" : done;
    }

    public File getCanonicalFile() throws IOException {
        return new File(getCanonicalPath());
    }

    public URI toURI() {
        String absolute = getAbsolutePath();
        boolean addsSlash = isDirectory() && !absolute.endsWith("/");
        try {
            return new URI("file", null, addsSlash ? absolute + "/" : absolute, null);
        } catch (URISyntaxException impossible) {
            throw new AssertionError(impossible);
        }
    }

    public URL toURL() throws MalformedURLException {
        return toURI().toURL();
    }

    public Path toPath() {
        return FileSystems.getDefault().getPath(path);
    }

    public boolean exists() {
        return Stat.of(path).exists();
    }

    public boolean isDirectory() {
        return Stat.of(path).isDirectory();
    }

    public boolean isFile() {
        return Stat.of(path).isFile();
    }

    public boolean isHidden() {
        return getName().startsWith(".");
    }

    public long length() {
        return Stat.of(path).size;
    }

    public long lastModified() {
        return Stat.of(path).modifiedMillis;
    }

    public boolean setLastModified(long millis) {
        if (millis < 0) {
            throw new IllegalArgumentException("Negative time");
        }
        return Linux.setModified(path, millis) == 0;
    }

    public boolean canRead() {
        return Linux.access(path, Linux.R_OK) == 0;
    }

    public boolean canWrite() {
        return Linux.access(path, Linux.W_OK) == 0;
    }

    public boolean canExecute() {
        return Linux.access(path, Linux.X_OK) == 0;
    }

    private boolean allow(int use, boolean allowed, boolean ownerOnly) {
        Stat stat = Stat.of(path);
        int bits = use * (ownerOnly ? 0100 : 0111);
        int mode = allowed ? stat.permissions() | bits : stat.permissions() & ~bits;
        return stat.exists() && Linux.chmod(path, mode) == 0;
    }

    public boolean setReadOnly() {
        return allow(Linux.W_OK, false, false);
    }

    public boolean setReadable(boolean allowed) {
        return setReadable(allowed, true);
    }

    public boolean setReadable(boolean allowed, boolean ownerOnly) {
        return allow(Linux.R_OK, allowed, ownerOnly);
    }

    public boolean setWritable(boolean allowed) {
        return setWritable(allowed, true);
    }

    public boolean setWritable(boolean allowed, boolean ownerOnly) {
        return allow(Linux.W_OK, allowed, ownerOnly);
    }

    public boolean setExecutable(boolean allowed) {
        return setExecutable(allowed, true);
    }

    public boolean setExecutable(boolean allowed, boolean ownerOnly) {
        return allow(Linux.X_OK, allowed, ownerOnly);
    }

    public boolean createNewFile() throws IOException {
        int result = Linux.open(path, Linux.O_RDWR | Linux.O_CREAT | Linux.O_EXCL, 0666);
        if (result < 0 && result != -Linux.EEXIST) {
            throw new IOException(Linux.strerror(-result));
        }
        return result >= 0 && Linux.close(result) == 0;
    }

    public static File createTempFile(String prefix, String suffix) throws IOException {
        return createTempFile(prefix, suffix, null);
    }

    public static File createTempFile(String prefix, String suffix, File folder)
            throws IOException {
        if (prefix.length() < 3) {
            throw new IllegalArgumentException("Prefix string too short");
        }
        File parent = folder != null ? folder : new File(System.getProperty("java.io.tmpdir"));
        while (true) {
            long random = new SecureRandom().nextLong() >>> 1;
            String name = new File(prefix).getName() + random + (suffix == null ? ".tmp" : suffix);
            File file = new File(parent, name);
            if (file.createNewFile()) {
                return file;
            }
        }
    }

    public boolean delete() {
        return Linux.unlink(path) == 0 || Linux.rmdir(path) == 0;
    }

    public void deleteOnExit() {
        Doomed.FILES.push(this);
    }

    /** The files to delete at the end, newest first, so that a folder goes after what is in it. */
    private static final class Doomed {
        static final Deque<File> FILES = new ConcurrentLinkedDeque<>();

        static {
            Runtime.getRuntime().addShutdownHook(new Thread(() -> FILES.forEach(File::delete)));
        }
    }

    public boolean renameTo(File other) {
        return Linux.rename(path, other.path) == 0;
    }

    public boolean mkdir() {
        return Linux.mkdir(path, 0777) == 0;
    }

    public boolean mkdirs() {
        if (exists()) {
            return false;
        }
        File parent = getParentFile();
        return mkdir() || parent != null && (parent.mkdirs() || parent.exists()) && mkdir();
    }

    public String[] list() {
        return Linux.list(path);
    }

    public String[] list(FilenameFilter filter) {
        File[] files = listFiles(filter);
        return files == null ? null : Stream.of(files).map(File::getName).toArray(String[]::new);
    }

    public File[] listFiles() {
        return listFiles((FileFilter) null);
    }

    public File[] listFiles(FilenameFilter filter) {
        return listFiles(file -> filter == null || filter.accept(this, file.getName()));
    }

    public File[] listFiles(FileFilter filter) {
        String[] names = list();
        if (names == null) {
            return null;
        }
        List<File> files = new ArrayList<>();
        for (String name : names) {
            File file = new File(this, name);
            if (filter == null || filter.accept(file)) {
                files.add(file);
            }
        }
        return files.toArray(new File[0]);
    }

    public static File[] listRoots() {
        return new File[] {new File("/")};
    }

    private long[] space() {
        long[] bytes = new long[2];
        Linux.statfs(path, bytes);
        return bytes;
    }

    public long getTotalSpace() {
        return space()[0];
    }

    public long getFreeSpace() {
        return getUsableSpace();
    }

    public long getUsableSpace() {
        return space()[1];
    }

    @Override
    public int compareTo(File other) {
        return path.compareTo(other.path);
    }

    @Override
    public boolean equals(Object object) {
        return object instanceof File other && path.equals(other.path);
    }

    @Override
    public int hashCode() {
        return path.hashCode() ^ 1234321;
    }

    @Override
    public String toString() {
        return path;
    }

    private void writeObject(ObjectOutputStream stream) throws IOException {
        stream.defaultWriteObject();
        stream.writeChar(separatorChar);
    }

    private void readObject(ObjectInputStream stream) throws IOException, ClassNotFoundException {
        stream.defaultReadObject();
        path = normalize(path.replace(stream.readChar(), separatorChar));
    }
}
