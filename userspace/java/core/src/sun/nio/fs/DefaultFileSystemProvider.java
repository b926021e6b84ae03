package sun.nio.fs;

import java.nio.file.FileSystem;

/** Where the JDK's FileSystems finds the one file system. */
public final class DefaultFileSystemProvider {
    private DefaultFileSystemProvider() {}

    public static FileSystem theFileSystem() {
        return LinuxFileSystem.INSTANCE;
    }
}
