package sun.nio.fs;

import java.nio.file.FileStore;
import java.nio.file.FileSystem;
import java.nio.file.Path;
import java.nio.file.PathMatcher;
import java.nio.file.WatchService;
import java.nio.file.attribute.UserPrincipalLookupService;
import java.nio.file.spi.FileSystemProvider;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Set;
import java.util.regex.Pattern;

/** The kernel's files, for {@code java.nio.file}. It has no watches, stores or names of users. */
final class LinuxFileSystem extends FileSystem {
    static final LinuxFileSystem INSTANCE = new LinuxFileSystem();

    private final FileSystemProvider provider = new LinuxFileSystemProvider();

    private LinuxFileSystem() {}

    static UnsupportedOperationException lacks(String what) {
        return new UnsupportedOperationException("Morula's java.nio.file has no " + what);
    }

    @Override
    public FileSystemProvider provider() {
        return provider;
    }

    @Override
    public void close() {
        throw new UnsupportedOperationException();
    }

    @Override
    public boolean isOpen() {
        return true;
    }

    @Override
    public boolean isReadOnly() {
        return false;
    }

    @Override
    public String getSeparator() {
        return "/";
    }

    @Override
    public Iterable<Path> getRootDirectories() {
        return List.of(getPath("/"));
    }

    @Override
    public Set<String> supportedFileAttributeViews() {
        return Set.of("basic", "posix");
    }

    @Override
    public Path getPath(String first, String... more) {
        StringBuilder path = new StringBuilder(first);
        for (String name : more) {
            path.append(path.length() > 0 ? "/" : "").append(Objects.requireNonNull(name));
        }
        return new LinuxPath(path.toString());
    }

    @Override
    public PathMatcher getPathMatcher(String syntaxAndPattern) {
        String[] parts = syntaxAndPattern.split(":", 2);
        if (parts.length < 2) {
            throw new IllegalArgumentException("no syntax in " + syntaxAndPattern);
        }
        Pattern pattern = Pattern.compile(switch (parts[0].toLowerCase(Locale.ROOT)) {
            case "glob" -> Globs.toUnixRegexPattern(parts[1]);
            case "regex" -> parts[1];
            default -> throw lacks("syntax " + parts[0]);
        });
        return path -> pattern.matcher(path.toString()).matches();
    }

    @Override
    public Iterable<FileStore> getFileStores() {
        throw lacks("file stores");
    }

    @Override
    public UserPrincipalLookupService getUserPrincipalLookupService() {
        throw lacks("users");
    }

    @Override
    public WatchService newWatchService() {
        throw lacks("watches");
    }
}
