import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.File;
import java.io.FileInputStream;
import java.io.FileOutputStream;
import java.io.FileReader;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.PrintWriter;
import java.io.RandomAccessFile;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.Paths;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.PosixFilePermissions;
import java.security.MessageDigest;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.Random;
import java.util.Scanner;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import java.util.zip.GZIPInputStream;
import java.util.zip.GZIPOutputStream;
import java.util.zip.InflaterInputStream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import java.util.zip.ZipInputStream;
import java.util.zip.ZipOutputStream;

/** Files by each of the three interfaces, buffers, compression and hashes. */
public class Filing {
    static final Charset UTF8 = StandardCharsets.UTF_8;

    static void show(Object... values) {
        System.out.println(Arrays.deepToString(values));
    }

    static void fails(Callable<?> action) {
        try {
            show("no failure", action.call());
        } catch (Exception failure) {
            show(failure.getClass());
        }
    }

    static void streams(File folder) throws Exception {
        File file = new File(folder, "a//b/text");
        show(file.getParentFile().mkdirs(), file.exists(), file.createNewFile(),
                file.createNewFile());
        try (PrintWriter writer = new PrintWriter(file, "UTF-8")) {
            writer.println("zygote \u5b75\ud83e\udd5a");
        }
        try (RandomAccessFile random = new RandomAccessFile(file, "rw")) {
            random.seek(random.length());
            random.writeBytes("12 0.5\r\nend");
            random.seek(15);
            show(random.readLine(), random.readShort(), random.getChannel().position());
        }
        try (Scanner scanner = new Scanner(file, "UTF-8")) {
            show(scanner.nextLine(), scanner.nextInt(), scanner.nextDouble());
        }
        show(file.setLastModified(5000), file.lastModified(), file.length(), folder.list(),
                new File(folder, "a/./b/../b/text").getCanonicalFile()
                .equals(file.getCanonicalFile()));
        try (InputStream in = file.toURI().toURL().openStream()) {
            show(in.available(), in.skip(3), in.read());
        }
        fails(() -> new FileInputStream(folder));
        fails(() -> new FileReader(new File(folder, "missing")));
    }

    /** One call moves all, however much that is. */
    static void atOnce(File file) throws Exception {
        byte[] data = new byte[200_000];
        new Random(2).nextBytes(data);
        try (FileOutputStream out = new FileOutputStream(file)) {
            show(out.getChannel().write(ByteBuffer.wrap(data).asReadOnlyBuffer()), file.length());
        }
        byte[] back = new byte[data.length + 9];
        try (FileInputStream in = new FileInputStream(file)) {
            show(in.read(back), Arrays.equals(data, Arrays.copyOf(back, data.length)),
                    in.available(), in.getChannel().read(ByteBuffer.allocate(1 << 17), 5));
        }
        show(System.in.markSupported());
    }

    static void paths(Path folder) throws Exception {
        Path path = Paths.get("/a//b/../c/");
        show(path, path.normalize(), path.getParent(), path.subpath(1, 3), path.endsWith("../c"),
                path.normalize().relativize(Paths.get("/a/d/e")), Paths.get("").getNameCount());
        Path file = Files.write(folder.resolve("lines"), Arrays.asList("one", "two"));
        Files.write(file, "three".getBytes(UTF8), StandardOpenOption.APPEND);
        Path link = Files.createSymbolicLink(folder.resolve("link"), file.getFileName());
        Files.move(Files.copy(link, folder.resolve("copy")), folder.resolve("a/moved"));
        Files.setPosixFilePermissions(file, PosixFilePermissions.fromString("rw-r-----"));
        try (Stream<String> lines = Files.lines(folder.resolve("a/moved"))) {
            show(lines.toArray(), Files.readAllLines(link), Files.isSameFile(link, file),
                    PosixFilePermissions.toString(Files.getPosixFilePermissions(link)));
        }
        try (DirectoryStream<Path> found = Files.newDirectoryStream(folder, "*{es,x}")) {
            found.forEach(each -> show(each.getFileName()));
        }
        show(Files.readString(Files.writeString(folder.resolve("string"), "\u5b75")));
        fails(() -> Files.createFile(file));
        fails(() -> Files.size(folder.resolve("missing")));
        fails(() -> Files.deleteIfExists(folder));
    }

    static void buffers() {
        for (ByteBuffer buffer : Arrays.asList(
                ByteBuffer.allocate(32), ByteBuffer.allocateDirect(32))) {
            buffer.putInt(0x01020304).order(ByteOrder.LITTLE_ENDIAN).putDouble(1.5)
                    .put(new byte[] {9});
            buffer.flip();
            int[] numbers = new int[3];
            buffer.duplicate().asIntBuffer().get(numbers);
            show(numbers, buffer.getShort(), buffer.slice().getChar(), buffer.compact().position());
            fails(() -> buffer.asReadOnlyBuffer().put((byte) 1));
            fails(() -> buffer.getLong(30));
        }
    }

    static byte[] drain(InputStream in) throws IOException {
        ByteArrayOutputStream all = new ByteArrayOutputStream();
        byte[] piece = new byte[700];
        for (int count; (count = in.read(piece)) > 0; ) {
            all.write(piece, 0, count);
        }
        return all.toByteArray();
    }

    static void archives(File zip) throws Exception {
        byte[] data = new byte[100_000];
        Random random = new Random(1);
        for (int i = 0; i < data.length / 2; i += 2) {
            data[i] = (byte) random.nextInt();
        }
        ByteArrayOutputStream packed = new ByteArrayOutputStream();
        try (OutputStream out = new GZIPOutputStream(packed, true)) {
            out.write(data);
            out.flush();
        }
        byte[] gzip = packed.toByteArray();
        show(Arrays.equals(data, drain(new GZIPInputStream(new ByteArrayInputStream(gzip)))));
        fails(() -> drain(new GZIPInputStream(new ByteArrayInputStream(gzip, 0, 999))));
        fails(() -> drain(new InflaterInputStream(new ByteArrayInputStream(gzip))));

        try (ZipOutputStream out = new ZipOutputStream(new FileOutputStream(zip))) {
            for (String name : Arrays.asList("first", "\u00e9/second")) {
                out.putNextEntry(new ZipEntry(name));
                out.write(data);
            }
        }
        try (ZipFile file = new ZipFile(zip);
                ZipInputStream in = new ZipInputStream(new FileInputStream(zip))) {
            for (ZipEntry entry : Collections.list(file.entries())) {
                show(entry, entry.getSize(), entry.getCrc(), in.getNextEntry(),
                        file.getInputStream(entry).available(),
                        Arrays.equals(drain(file.getInputStream(entry)), data), drain(in).length);
            }
        }
        for (String name : Arrays.asList("MD5", "SHA-1", "SHA-256", "SHA-512")) {
            show(new BigInteger(1, MessageDigest.getInstance(name).digest("egg".getBytes(UTF8))));
        }
    }

    public static void main(String[] arguments) throws Exception {
        Path folder = Files.createTempDirectory("filing");
        streams(folder.toFile());
        atOnce(folder.resolve("large").toFile());
        paths(folder);
        buffers();
        archives(folder.resolve("z.zip").toFile());
        try (Stream<Path> all = Files.walk(folder)) {
            all.sorted(Comparator.reverseOrder())
                    .forEach(path -> show(folder.relativize(path), path.toFile().delete()));
        }
    }
}
