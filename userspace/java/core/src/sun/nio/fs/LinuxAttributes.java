package sun.nio.fs;

import java.io.IOException;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.nio.file.attribute.GroupPrincipal;
import java.nio.file.attribute.PosixFileAttributeView;
import java.nio.file.attribute.PosixFileAttributes;
import java.nio.file.attribute.PosixFilePermission;
import java.nio.file.attribute.UserPrincipal;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import libcore.io.Linux;
import libcore.io.Stat;

/** What {@code stat} says of a file. Its three times are all that of the last change. */
final class LinuxAttributes implements PosixFileAttributes {
    /** The permissions are declared from the highest bit down. */
    private static final int OWNER_READ = 0400;

    final Stat stat;

    private LinuxAttributes(Stat stat) {
        this.stat = stat;
    }

    static int modeOf(Set<?> permissions) {
        int mode = 0;
        for (Object permission : permissions) {
            mode |= OWNER_READ >> ((PosixFilePermission) permission).ordinal();
        }
        return mode;
    }

    @Override
    public Set<PosixFilePermission> permissions() {
        Set<PosixFilePermission> all = EnumSet.allOf(PosixFilePermission.class);
        all.removeIf(permission -> (stat.mode & OWNER_READ >> permission.ordinal()) == 0);
        return all;
    }

    @Override
    public FileTime lastModifiedTime() {
        return FileTime.fromMillis(stat.modifiedMillis);
    }

    @Override
    public FileTime lastAccessTime() {
        return lastModifiedTime();
    }

    @Override
    public FileTime creationTime() {
        return lastModifiedTime();
    }

    @Override
    public boolean isRegularFile() {
        return stat.isFile();
    }

    @Override
    public boolean isDirectory() {
        return stat.isDirectory();
    }

    @Override
    public boolean isSymbolicLink() {
        return stat.isLink();
    }

    @Override
    public boolean isOther() {
        return !isRegularFile() && !isDirectory() && !isSymbolicLink();
    }

    @Override
    public long size() {
        return stat.size;
    }

    @Override
    public Object fileKey() {
        return List.of(stat.device, stat.inode);
    }

    @Override
    public UserPrincipal owner() {
        throw LinuxFileSystem.lacks("users");
    }

    @Override
    public GroupPrincipal group() {
        throw LinuxFileSystem.lacks("groups");
    }

    Map<String, Object> byName() {
        return new HashMap<>(Map.of(
                "size", size(), "fileKey", fileKey(), "permissions", permissions(),
                "lastModifiedTime", lastModifiedTime(), "lastAccessTime", lastAccessTime(),
                "creationTime", creationTime(), "isRegularFile", isRegularFile(),
                "isDirectory", isDirectory(), "isSymbolicLink", isSymbolicLink(),
                "isOther", isOther()));
    }

    /** Reads and changes those of one file. */
    static final class View implements PosixFileAttributeView {
        private final Path path;
        private final boolean follows;

        View(Path path, LinkOption... options) {
            this.path = path;
            follows = options.length == 0;
        }

        @Override
        public String name() {
            return "posix";
        }

        @Override
        public LinuxAttributes readAttributes() throws IOException {
            Stat stat = Stat.of(LinuxFileSystemProvider.nameOf(path), follows);
            LinuxFileSystemProvider.check(stat.error, path);
            return new LinuxAttributes(stat);
        }

        @Override
        public void setTimes(FileTime modified, FileTime accessed, FileTime created)
                throws IOException {
            if (modified != null) {
                String name = LinuxFileSystemProvider.nameOf(path);
                LinuxFileSystemProvider.check(Linux.setModified(name, modified.toMillis()), path);
            }
        }

        @Override
        public void setPermissions(Set<PosixFilePermission> permissions) throws IOException {
            String name = LinuxFileSystemProvider.nameOf(path);
            LinuxFileSystemProvider.check(Linux.chmod(name, modeOf(permissions)), path);
        }

        @Override
        public UserPrincipal getOwner() {
            throw LinuxFileSystem.lacks("users");
        }

        @Override
        public void setOwner(UserPrincipal owner) {
            throw LinuxFileSystem.lacks("users");
        }

        @Override
        public void setGroup(GroupPrincipal group) {
            throw LinuxFileSystem.lacks("groups");
        }
    }
}
