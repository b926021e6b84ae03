package libcore.io;

import java.io.IOException;

/**
 * System calls, under their own names. Where Android's class of this name throws ErrnoException,
 * these return the negated errno, as the kernel does, and the caller picks the exception.
 */
public final class Linux {
    public static final int EPERM = 1;
    public static final int ENOENT = 2;
    public static final int EACCES = 13;
    public static final int EEXIST = 17;
    public static final int EXDEV = 18;
    public static final int ENOTDIR = 20;
    public static final int EISDIR = 21;
    public static final int EINVAL = 22;
    public static final int ENOTEMPTY = 39;

    public static final int O_RDONLY = 0;
    public static final int O_WRONLY = 1;
    public static final int O_RDWR = 2;
    public static final int O_CREAT = 0100;
    public static final int O_EXCL = 0200;
    public static final int O_TRUNC = 01000;
    public static final int O_APPEND = 02000;
    public static final int O_NOFOLLOW = 0100000;
    public static final int O_SYNC = 04010000;

    public static final int SEEK_SET = 0;
    public static final int SEEK_CUR = 1;

    public static final int F_OK = 0;
    public static final int X_OK = 1;
    public static final int W_OK = 2;
    public static final int R_OK = 4;

    private Linux() {}

    /** Gives a result back, or throws if it is an error. */
    public static long check(long result, String call) throws IOException {
        if (result < 0) {
            throw new IOException(call + " failed: " + strerror((int) -result));
        }
        return result;
    }

    public static boolean isDirectory(String path) {
        return Stat.of(path).isDirectory();
    }

    public static native String strerror(int errno);

    public static native int open(String path, int flags, int mode);

    public static native int close(int fd);

    public static native int read(int fd, byte[] bytes, int start, int count);

    public static native int write(int fd, byte[] bytes, int start, int count);

    public static native long lseek(int fd, long offset, int whence);

    public static native int ftruncate(int fd, long length);

    public static native int fsync(int fd);

    /** How many bytes a read would get at once, or 0 if that is not known. */
    public static native int bytesWaiting(int fd);

    public static native boolean isTerminal(int fd);

    /** Lets a terminal show what is typed, or not, and tells whether it did before. */
    public static native boolean setEcho(int fd, boolean echoes);

    /** Fills {@code fields} in the order that {@link Stat} reads them. */
    static native int stat(String path, boolean follow, long[] fields);

    static native int fstat(int fd, long[] fields);

    /** Fills {@code bytes} with the total and the usable space. */
    public static native int statfs(String path, long[] bytes);

    public static native int access(String path, int mode);

    public static native int chmod(String path, int mode);

    public static native int setModified(String path, long millis);

    public static native int mkdir(String path, int mode);

    public static native int rmdir(String path);

    public static native int unlink(String path);

    public static native int rename(String from, String to);

    public static native int link(String original, String link);

    public static native int symlink(String target, String link);

    /** Null if it is no link. */
    public static native String readlink(String path);

    /** The names in a folder, or null if it cannot be read. */
    public static native String[] list(String path);

    public static native String getcwd();

    /** Names and values, by turns. */
    public static native String[] environ();

    public static native void getrandom(byte[] bytes);

    /** The wall clock, in nanoseconds since 1970. */
    public static native long realtime();

    public static native int cpuCount();

    public static native void exit(int status);
}
