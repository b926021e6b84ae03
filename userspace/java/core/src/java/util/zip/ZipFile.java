package java.util.zip;

import java.io.ByteArrayInputStream;
import java.io.Closeable;
import java.io.EOFException;
import java.io.File;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.FileChannel;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.Collections;
import java.util.Enumeration;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Reads the entries of a zip file in any order. It takes no ZIP64, so none of 4 GiB or more. */
public class ZipFile implements ZipConstants, Closeable {
    public static final int OPEN_READ = 1;
    public static final int OPEN_DELETE = 4;

    private static final int MAX_COMMENT = 0xffff;

    private final String name;
    private final FileChannel file;
    private final Charset charset;
    private final Map<String, ZipEntry> entries = new LinkedHashMap<>();
    private final Map<String, Long> headers = new HashMap<>();
    private String comment;

    public ZipFile(String path) throws IOException {
        this(new File(path));
    }

    public ZipFile(String path, Charset charset) throws IOException {
        this(new File(path), OPEN_READ, charset);
    }

    public ZipFile(File path) throws IOException {
        this(path, OPEN_READ);
    }

    public ZipFile(File path, Charset charset) throws IOException {
        this(path, OPEN_READ, charset);
    }

    public ZipFile(File path, int mode) throws IOException {
        this(path, mode, StandardCharsets.UTF_8);
    }

    public ZipFile(File path, int mode, Charset charset) throws IOException {
        this.charset = Objects.requireNonNull(charset);
        name = path.getPath();
        file = new FileInputStream(path).getChannel();
        if ((mode & OPEN_DELETE) != 0) {
            path.delete();
        }
        try {
            readDirectory();
        } catch (IOException | IndexOutOfBoundsException | IllegalArgumentException damage) {
            file.close();
            throw (ZipException) new ZipException("error in opening zip file").initCause(damage);
        }
    }

    private ByteBuffer read(long at, long length) throws IOException {
        if (at < 0 || length > Math.min(file.size() - at, Integer.MAX_VALUE)) {
            throw new ZipException("a part lies outside the zip file");
        }
        ByteBuffer bytes = ByteBuffer.allocate((int) length).order(ByteOrder.LITTLE_ENDIAN);
        while (bytes.hasRemaining()) {
            if (file.read(bytes, at + bytes.position()) < 0) {
                throw new EOFException();
            }
        }
        return bytes.flip();
    }

    private static long unsigned(ByteBuffer bytes, int at) {
        return Integer.toUnsignedLong(bytes.getInt(at));
    }

    private void readDirectory() throws IOException {
        long tailStart = Math.max(file.size() - ENDHDR - MAX_COMMENT, 0);
        ByteBuffer tail = read(tailStart, file.size() - tailStart);
        int end = tail.limit() - ENDHDR;
        while (tail.getInt(end) != ENDSIG) {
            end--;
        }
        int length = tail.getChar(end + ENDCOM);
        comment = length == 0 ? null : new String(tail.array(), end + ENDHDR, length, charset);
        long size = unsigned(tail, end + ENDSIZ);
        // Offsets count from the start of the archive, which may follow a program.
        long origin = tailStart + end - size - unsigned(tail, end + ENDOFF);
        ByteBuffer directory = read(tailStart + end - size, size);
        for (int at = 0; at < size; ) {
            at = readEntry(directory, at, origin);
        }
    }

    /** Gives where the next record starts. */
    private int readEntry(ByteBuffer directory, int at, long origin) throws IOException {
        if (directory.getInt(at) != CENSIG) {
            throw new ZipException("invalid CEN header (bad signature)");
        }
        boolean isUtf8 = (directory.getChar(at + CENFLG) & ZipConstants64.USE_UTF8) != 0;
        Charset encoding = isUtf8 ? StandardCharsets.UTF_8 : charset;
        byte[] bytes = directory.array();
        int extra = at + CENHDR + directory.getChar(at + CENNAM);
        int remark = extra + directory.getChar(at + CENEXT);
        int next = remark + directory.getChar(at + CENCOM);

        ZipEntry entry =
                new ZipEntry(new String(bytes, at + CENHDR, extra - at - CENHDR, encoding));
        entry.method = directory.getChar(at + CENHOW);
        entry.xdostime = unsigned(directory, at + CENTIM);
        entry.crc = unsigned(directory, at + CENCRC);
        entry.csize = unsigned(directory, at + CENSIZ);
        entry.size = unsigned(directory, at + CENLEN);
        entry.setExtra(remark == extra ? null : Arrays.copyOfRange(bytes, extra, remark));
        entry.setComment(
                next == remark ? null : new String(bytes, remark, next - remark, encoding));
        if (entries.put(entry.name, entry) != null) {
            // As on Android, where two of one name once slipped code past a signature.
            throw new ZipException("Duplicate entry name: " + entry.name);
        }
        headers.put(entry.name, origin + unsigned(directory, at + CENOFF));
        return next;
    }

    private Map<String, ZipEntry> ifOpen() {
        if (!file.isOpen()) {
            throw new IllegalStateException("zip file closed");
        }
        return entries;
    }

    public String getName() {
        return name;
    }

    public String getComment() {
        return comment;
    }

    public int size() {
        return ifOpen().size();
    }

    public ZipEntry getEntry(String path) {
        ZipEntry entry =
                ifOpen().getOrDefault(Objects.requireNonNull(path), entries.get(path + "/"));
        return entry == null ? null : new ZipEntry(entry);
    }

    public Stream<? extends ZipEntry> stream() {
        return ifOpen().values().stream().map(ZipEntry::new);
    }

    public Enumeration<? extends ZipEntry> entries() {
        return Collections.enumeration(stream().collect(Collectors.toList()));
    }

    /** Null if there is no such entry. Its packed bytes are read at once. */
    public InputStream getInputStream(ZipEntry wanted) throws IOException {
        ZipEntry entry = ifOpen().get(wanted.getName());
        if (entry == null) {
            return null;
        }
        long at = headers.get(entry.name);
        ByteBuffer header = read(at, LOCHDR);
        if (header.getInt(0) != LOCSIG) {
            throw new ZipException("invalid LOC header (bad signature)");
        }
        long data = at + LOCHDR + header.getChar(LOCNAM) + header.getChar(LOCEXT);
        InputStream packed = new ByteArrayInputStream(read(data, entry.csize).array());
        return switch (entry.method) {
            case ZipEntry.STORED -> packed;
            case ZipEntry.DEFLATED -> new InflaterInputStream(packed, new Inflater(true)) {
                @Override
                public int available() throws IOException {
                    long left = super.available() == 0 ? 0 : entry.size - inf.getBytesWritten();
                    return (int) Math.min(Math.max(left, 0), Integer.MAX_VALUE);
                }

                @Override
                public void close() throws IOException {
                    super.close();
                    inf.end();
                }
            };
            default -> throw new ZipException("invalid compression method");
        };
    }

    @Override
    public void close() throws IOException {
        file.close();
    }
}
