package sun.nio.fs;

import java.io.File;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.net.URI;
import java.nio.channels.FileChannel;
import java.nio.channels.SeekableByteChannel;
import java.nio.file.AccessDeniedException;
import java.nio.file.AccessMode;
import java.nio.file.AtomicMoveNotSupportedException;
import java.nio.file.CopyOption;
import java.nio.file.DirectoryNotEmptyException;
import java.nio.file.DirectoryStream;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.FileStore;
import java.nio.file.FileSystem;
import java.nio.file.FileSystemAlreadyExistsException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.NoSuchFileException;
import java.nio.file.NotDirectoryException;
import java.nio.file.NotLinkException;
import java.nio.file.OpenOption;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.BasicFileAttributes;
import java.nio.file.attribute.FileAttribute;
import java.nio.file.attribute.FileAttributeView;
import java.nio.file.attribute.FileTime;
import java.nio.file.spi.FileSystemProvider;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import libcore.io.Linux;
import libcore.io.Stat;
import sun.nio.ch.FileChannelImpl;

/** What the methods of {@link Files} come down to: a system call or a few. */
final class LinuxFileSystemProvider extends FileSystemProvider {
    /** A path as the kernel takes it. To the kernel, the empty one is no file. */
    static String nameOf(Path path) {
        String text = LinuxPath.textOf(path);
        return text.isEmpty() ? "." : text;
    }

    /** Gives a result back, or throws the exception that stands for its errno. */
    static int check(int result, Path path) throws IOException {
        if (result >= 0) {
            return result;
        }
        throw switch (-result) {
            case Linux.ENOENT -> new NoSuchFileException(path.toString());
            case Linux.EEXIST -> new FileAlreadyExistsException(path.toString());
            case Linux.EACCES -> new AccessDeniedException(path.toString());
            case Linux.ENOTEMPTY -> new DirectoryNotEmptyException(path.toString());
            default -> new FileSystemException(path.toString(), null, Linux.strerror(-result));
        };
    }

    private static int modeOf(FileAttribute<?>[] attributes, int otherwise) {
        int mode = otherwise;
        for (FileAttribute<?> attribute : attributes) {
            if (!attribute.name().endsWith(":permissions")) {
                throw LinuxFileSystem.lacks("initial attribute " + attribute.name());
            }
            mode = LinuxAttributes.modeOf((Set<?>) attribute.value());
        }
        return mode;
    }

    @Override
    public String getScheme() {
        return "file";
    }

    @Override
    public FileSystem newFileSystem(URI uri, Map<String, ?> settings) {
        throw new FileSystemAlreadyExistsException();
    }

    @Override
    public FileSystem getFileSystem(URI uri) {
        return LinuxFileSystem.INSTANCE;
    }

    @Override
    public Path getPath(URI uri) {
        return new File(uri).toPath();
    }

    @Override
    public SeekableByteChannel newByteChannel(
            Path path, Set<? extends OpenOption> options, FileAttribute<?>... attributes)
            throws IOException {
        return newFileChannel(path, options, attributes);
    }

    @Override
    public FileChannel newFileChannel(
            Path path, Set<? extends OpenOption> options, FileAttribute<?>... attributes)
            throws IOException {
        int flags = options.contains(LinkOption.NOFOLLOW_LINKS) ? Linux.O_NOFOLLOW : 0;
        if (options.contains(StandardOpenOption.WRITE)
                || options.contains(StandardOpenOption.APPEND)) {
            flags |= options.contains(StandardOpenOption.READ) ? Linux.O_RDWR : Linux.O_WRONLY;
            for (OpenOption option : options) {
                flags |= option instanceof StandardOpenOption standard ? flagsOf(standard) : 0;
            }
        }
        int descriptor = check(Linux.open(nameOf(path), flags, modeOf(attributes, 0666)), path);
        if (options.contains(StandardOpenOption.DELETE_ON_CLOSE)) {
            // The file lives on, without a name, while it is open.
            Linux.unlink(nameOf(path));
        }
        return FileChannelImpl.of(FileDescriptor.owning$(descriptor), flags);
    }

    private static int flagsOf(StandardOpenOption option) {
        return switch (option) {
            case APPEND -> Linux.O_APPEND;
            case TRUNCATE_EXISTING -> Linux.O_TRUNC;
            case CREATE -> Linux.O_CREAT;
            case CREATE_NEW -> Linux.O_CREAT | Linux.O_EXCL;
            case SYNC, DSYNC -> Linux.O_SYNC;
            default -> 0;
        };
    }

    @Override
    public DirectoryStream<Path> newDirectoryStream(
            Path folder, DirectoryStream.Filter<? super Path> filter) throws IOException {
        String[] names = Linux.list(nameOf(folder));
        if (names == null) {
            boolean isFolder = new LinuxAttributes.View(folder).readAttributes().isDirectory();
            throw isFolder
                    ? new AccessDeniedException(folder.toString())
                    : new NotDirectoryException(folder.toString());
        }
        List<Path> accepted = new ArrayList<>();
        for (String name : names) {
            if (filter.accept(folder.resolve(name))) {
                accepted.add(folder.resolve(name));
            }
        }
        return new DirectoryStream<>() {
            @Override
            public Iterator<Path> iterator() {
                return Collections.unmodifiableList(accepted).iterator();
            }

            /** All was read at the start, so nothing is open. */
            @Override
            public void close() {}
        };
    }

    @Override
    public void createDirectory(Path path, FileAttribute<?>... attributes) throws IOException {
        check(Linux.mkdir(nameOf(path), modeOf(attributes, 0777)), path);
    }

    @Override
    public void createSymbolicLink(Path link, Path target, FileAttribute<?>... attributes)
            throws IOException {
        check(Linux.symlink(nameOf(target), nameOf(link)), link);
    }

    @Override
    public void createLink(Path link, Path original) throws IOException {
        check(Linux.link(nameOf(original), nameOf(link)), link);
    }

    @Override
    public Path readSymbolicLink(Path link) throws IOException {
        check(Stat.of(nameOf(link), false).error, link);
        String target = Linux.readlink(nameOf(link));
        if (target == null) {
            throw new NotLinkException(link.toString());
        }
        return new LinuxPath(target);
    }

    @Override
    public void delete(Path path) throws IOException {
        String name = nameOf(path);
        check(Stat.of(name, false).isDirectory() ? Linux.rmdir(name) : Linux.unlink(name), path);
    }

    /** Whether there is anything to do. If so, the target may be replaced. */
    private static boolean mayGo(Stat source, Path target, List<CopyOption> options)
            throws IOException {
        Stat existing = Stat.of(nameOf(target), false);
        if (existing.exists() && existing.device == source.device
                && existing.inode == source.inode) {
            return false;
        }
        if (existing.exists() && !options.contains(StandardCopyOption.REPLACE_EXISTING)) {
            throw new FileAlreadyExistsException(target.toString());
        }
        return true;
    }

    @Override
    public void copy(Path from, Path to, CopyOption... given) throws IOException {
        List<CopyOption> options = List.of(given);
        Stat source = Stat.of(nameOf(from), !options.contains(LinkOption.NOFOLLOW_LINKS));
        check(source.error, from);
        if (!mayGo(source, to, options)) {
            return;
        }
        deleteIfExists(to);
        if (source.isLink()) {
            createSymbolicLink(to, readSymbolicLink(from));
            return;
        }
        if (source.isDirectory()) {
            check(Linux.mkdir(nameOf(to), source.permissions()), to);
        } else {
            int flags = Linux.O_WRONLY | Linux.O_CREAT | Linux.O_EXCL;
            int target = check(Linux.open(nameOf(to), flags, source.permissions()), to);
            try (OutputStream out = new FileOutputStream(FileDescriptor.owning$(target))) {
                Files.copy(from, out);
            }
        }
        if (options.contains(StandardCopyOption.COPY_ATTRIBUTES)) {
            check(Linux.setModified(nameOf(to), source.modifiedMillis), to);
        }
    }

    @Override
    public void move(Path from, Path to, CopyOption... given) throws IOException {
        List<CopyOption> options = List.of(given);
        boolean isAtomic = options.contains(StandardCopyOption.ATOMIC_MOVE);
        Stat source = Stat.of(nameOf(from), false);
        check(source.error, from);
        if (!isAtomic && !mayGo(source, to, options)) {
            return;
        }
        int result = Linux.rename(nameOf(from), nameOf(to));
        if (!isAtomic && (result == -Linux.EISDIR || result == -Linux.ENOTDIR)
                && deleteIfExists(to)) {
            result = Linux.rename(nameOf(from), nameOf(to));
        }
        if (result != -Linux.EXDEV) {
            check(result, to);
        } else if (isAtomic) {
            throw new AtomicMoveNotSupportedException(
                    from.toString(), to.toString(), "other device");
        } else {
            copy(from, to, LinkOption.NOFOLLOW_LINKS, StandardCopyOption.COPY_ATTRIBUTES,
                    StandardCopyOption.REPLACE_EXISTING);
            delete(from);
        }
    }

    @Override
    public boolean isSameFile(Path one, Path other) throws IOException {
        return one.equals(other) || new LinuxAttributes.View(one).readAttributes().fileKey()
                .equals(new LinuxAttributes.View(other).readAttributes().fileKey());
    }

    @Override
    public boolean isHidden(Path path) {
        return path.toFile().isHidden();
    }

    @Override
    public FileStore getFileStore(Path path) {
        throw LinuxFileSystem.lacks("file stores");
    }

    @Override
    public void checkAccess(Path path, AccessMode... modes) throws IOException {
        int uses = Linux.F_OK;
        for (AccessMode mode : modes) {
            // They are declared in the order of their bits: read, write, execute.
            uses |= Linux.R_OK >> mode.ordinal();
        }
        check(Linux.access(nameOf(path), uses), path);
    }

    @Override
    public <V extends FileAttributeView> V getFileAttributeView(
            Path path, Class<V> type, LinkOption... options) {
        LinuxAttributes.View view = new LinuxAttributes.View(path, options);
        return type.isInstance(view) ? type.cast(view) : null;
    }

    @Override
    public <A extends BasicFileAttributes> A readAttributes(
            Path path, Class<A> type, LinkOption... options) throws IOException {
        if (!type.isAssignableFrom(LinuxAttributes.class)) {
            throw LinuxFileSystem.lacks(type.getSimpleName());
        }
        return type.cast(new LinuxAttributes.View(path, options).readAttributes());
    }

    /** What follows the name of the view in {@code basic:size}. */
    private static String withoutView(String attributes) {
        int colon = attributes.indexOf(':');
        if (colon >= 0 && !attributes.startsWith("basic:") && !attributes.startsWith("posix:")) {
            throw LinuxFileSystem.lacks("view " + attributes.substring(0, colon));
        }
        return attributes.substring(colon + 1);
    }

    @Override
    public Map<String, Object> readAttributes(Path path, String attributes, LinkOption... options)
            throws IOException {
        List<String> wanted = List.of(withoutView(attributes).split(","));
        Map<String, Object> all = new LinuxAttributes.View(path, options).readAttributes().byName();
        if (!attributes.startsWith("posix:")) {
            all.remove("permissions");
        }
        if (!wanted.contains("*")) {
            if (!all.keySet().containsAll(wanted)) {
                throw new IllegalArgumentException("'" + attributes + "' not recognized");
            }
            all.keySet().retainAll(wanted);
        }
        return all;
    }

    @Override
    public void setAttribute(Path path, String attribute, Object value, LinkOption... options)
            throws IOException {
        switch (withoutView(attribute)) {
            case "lastModifiedTime" -> Files.setLastModifiedTime(path, (FileTime) value);
            case "permissions" ->
                    check(Linux.chmod(nameOf(path), LinuxAttributes.modeOf((Set<?>) value)), path);
            default -> throw LinuxFileSystem.lacks("way to set " + attribute);
        }
    }
}
