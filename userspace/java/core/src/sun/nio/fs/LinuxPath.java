package sun.nio.fs;

import java.io.File;
import java.io.IOException;
import java.net.URI;
import java.nio.file.FileSystem;
import java.nio.file.InvalidPathException;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.ProviderMismatchException;
import java.nio.file.WatchEvent;
import java.nio.file.WatchKey;
import java.nio.file.WatchService;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Objects;

/** A path: its text, and the names in it. The empty path has one name, which is empty. */
final class LinuxPath implements Path {
    private final String text;

    LinuxPath(String given) {
        if (given.indexOf(0) >= 0) {
            throw new InvalidPathException(given, "Nul character not allowed");
        }
        text = new File(given).getPath();
    }

    private static LinuxPath of(boolean isAbsolute, List<String> names) {
        return new LinuxPath((isAbsolute ? "/" : "") + String.join("/", names));
    }

    /** The text of a path that must be of this file system. */
    static String textOf(Path path) {
        if (Objects.requireNonNull(path) instanceof LinuxPath ours) {
            return ours.text;
        }
        throw new ProviderMismatchException();
    }

    private List<String> names() {
        return text.equals("/")
                ? List.of() : List.of(text.substring(isAbsolute() ? 1 : 0).split("/"));
    }

    @Override
    public FileSystem getFileSystem() {
        return LinuxFileSystem.INSTANCE;
    }

    @Override
    public boolean isAbsolute() {
        return text.startsWith("/");
    }

    @Override
    public Path getRoot() {
        return isAbsolute() ? new LinuxPath("/") : null;
    }

    @Override
    public Path getFileName() {
        return text.equals("/") ? null : new LinuxPath(toFile().getName());
    }

    @Override
    public Path getParent() {
        String parent = toFile().getParent();
        return parent == null ? null : new LinuxPath(parent);
    }

    @Override
    public int getNameCount() {
        return names().size();
    }

    @Override
    public Path getName(int index) {
        return subpath(index, index + 1);
    }

    @Override
    public Path subpath(int begin, int end) {
        if (begin < 0 || end <= begin || end > getNameCount()) {
            throw new IllegalArgumentException("no names " + begin + " to " + end + " in " + text);
        }
        return of(false, names().subList(begin, end));
    }

    @Override
    public boolean startsWith(Path other) {
        return Objects.requireNonNull(other) instanceof LinuxPath start
                && isAbsolute() == start.isAbsolute()
                && Collections.indexOfSubList(names(), start.names()) == 0;
    }

    @Override
    public boolean endsWith(Path other) {
        return Objects.requireNonNull(other) instanceof LinuxPath end
                && (equals(end) || !end.text.isEmpty() && text.endsWith("/" + end.text));
    }

    /** The names without dots, but for those at the start that lead out of a relative path. */
    private List<String> plainNames() {
        List<String> kept = new ArrayList<>();
        for (String name : names()) {
            if (name.equals("..") && !kept.isEmpty() && !kept.get(kept.size() - 1).equals("..")) {
                kept.remove(kept.size() - 1);
            } else if (name.equals("..") ? !isAbsolute() : !name.equals(".") && !name.isEmpty()) {
                kept.add(name);
            }
        }
        return kept;
    }

    @Override
    public Path normalize() {
        return of(isAbsolute(), plainNames());
    }

    @Override
    public Path resolve(Path other) {
        String child = textOf(other);
        return other.isAbsolute() || text.isEmpty() ? other : new LinuxPath(text + "/" + child);
    }

    @Override
    public Path relativize(Path other) {
        List<String> from = plainNames();
        List<String> to = new LinuxPath(textOf(other)).plainNames();
        int shared = 0;
        while (shared < Math.min(from.size(), to.size())
                && from.get(shared).equals(to.get(shared))) {
            shared++;
        }
        if (isAbsolute() != other.isAbsolute() || from.lastIndexOf("..") >= shared) {
            throw new IllegalArgumentException("no relative path from " + this + " to " + other);
        }
        List<String> way = new ArrayList<>(Collections.nCopies(from.size() - shared, ".."));
        way.addAll(to.subList(shared, to.size()));
        return of(false, way);
    }

    @Override
    public File toFile() {
        return new File(text);
    }

    @Override
    public URI toUri() {
        return URI.create("file://" + toFile().toURI().toASCIIString().substring("file:".length()));
    }

    @Override
    public Path toAbsolutePath() {
        return new LinuxPath(toFile().getAbsolutePath());
    }

    @Override
    public Path toRealPath(LinkOption... options) throws IOException {
        new LinuxAttributes.View(this, options).readAttributes();
        boolean follows = options.length == 0;
        return follows ? new LinuxPath(toFile().getCanonicalPath()) : toAbsolutePath().normalize();
    }

    @Override
    public WatchKey register(
            WatchService watcher, WatchEvent.Kind<?>[] events, WatchEvent.Modifier... modifiers) {
        throw LinuxFileSystem.lacks("watches");
    }

    @Override
    public int compareTo(Path other) {
        return text.compareTo(((LinuxPath) other).text);
    }

    @Override
    public boolean equals(Object object) {
        return object instanceof LinuxPath other && text.equals(other.text);
    }

    @Override
    public int hashCode() {
        return text.hashCode();
    }

    @Override
    public String toString() {
        return text;
    }
}
