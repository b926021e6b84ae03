package libcore.io;

/** What {@code stat} says of a file. If it failed, {@link #error} says why, and the rest is 0. */
public final class Stat {
    private static final int KIND = 0170000;
    private static final int DIRECTORY = 0040000;
    private static final int FILE = 0100000;
    private static final int LINK = 0120000;
    private static final int FIELDS = 5;

    /** The negated errno, or 0. */
    public final int error;
    public final int mode;
    public final long size;
    public final long modifiedMillis;
    public final long device;
    public final long inode;

    private Stat(int error, long[] fields) {
        this.error = error;
        mode = (int) fields[0];
        size = fields[1];
        modifiedMillis = fields[2];
        device = fields[3];
        inode = fields[4];
    }

    public static Stat of(String path) {
        return of(path, true);
    }

    public static Stat of(String path, boolean follow) {
        long[] fields = new long[FIELDS];
        return new Stat(Linux.stat(path, follow, fields), fields);
    }

    public static Stat of(int fd) {
        long[] fields = new long[FIELDS];
        return new Stat(Linux.fstat(fd, fields), fields);
    }

    public boolean exists() {
        return error == 0;
    }

    public boolean isDirectory() {
        return (mode & KIND) == DIRECTORY;
    }

    public boolean isFile() {
        return (mode & KIND) == FILE;
    }

    public boolean isLink() {
        return (mode & KIND) == LINK;
    }

    public int permissions() {
        return mode & ~KIND;
    }
}
