// jars: commons-lang3.jar commons-codec.jar commons-csv.jar commons-io.jar commons-compress.jar
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.File;
import java.io.IOException;
import java.io.StringReader;
import java.nio.file.Files;
import java.util.Arrays;
import java.util.Map;
import java.util.TimeZone;
import org.apache.commons.codec.binary.Base32;
import org.apache.commons.codec.digest.DigestUtils;
import org.apache.commons.compress.archivers.tar.TarArchiveEntry;
import org.apache.commons.compress.archivers.tar.TarArchiveInputStream;
import org.apache.commons.compress.archivers.tar.TarArchiveOutputStream;
import org.apache.commons.compress.archivers.zip.ZipArchiveEntry;
import org.apache.commons.compress.archivers.zip.ZipArchiveOutputStream;
import org.apache.commons.compress.archivers.zip.ZipFile;
import org.apache.commons.compress.compressors.bzip2.BZip2CompressorInputStream;
import org.apache.commons.compress.compressors.bzip2.BZip2CompressorOutputStream;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.io.FileUtils;
import org.apache.commons.io.IOUtils;
import org.apache.commons.lang3.SerializationUtils;
import org.apache.commons.lang3.StringUtils;
import org.apache.commons.lang3.builder.ToStringBuilder;
import org.apache.commons.lang3.builder.ToStringStyle;
import org.apache.commons.lang3.reflect.MethodUtils;
import org.apache.commons.lang3.reflect.TypeUtils;
import org.apache.commons.lang3.time.FastDateFormat;
import org.apache.commons.lang3.tuple.Pair;

/** Text, dates, reflection, files and archives, through five of Apache's Commons. */
public class Commons {
    int pid = 1;
    String[] names = {"init", null};

    static void show(Object... values) {
        System.out.println(Arrays.deepToString(values));
    }

    static void archives(File folder) throws IOException {
        File file = new File(folder, "a/notes.txt");
        FileUtils.write(file, StringUtils.repeat("zygote ", 99), "UTF-8");
        FileUtils.copyDirectory(file.getParentFile(), new File(folder, "b"));

        ByteArrayOutputStream packed = new ByteArrayOutputStream();
        try (TarArchiveOutputStream tar =
                new TarArchiveOutputStream(new BZip2CompressorOutputStream(packed, 1))) {
            TarArchiveEntry entry = new TarArchiveEntry("notes");
            entry.setSize(file.length());
            tar.putArchiveEntry(entry);
            FileUtils.copyFile(file, tar);
            tar.closeArchiveEntry();
        }
        try (TarArchiveInputStream tar = new TarArchiveInputStream(
                new BZip2CompressorInputStream(new ByteArrayInputStream(packed.toByteArray())))) {
            show(tar.getNextTarEntry().getName(), DigestUtils.sha256Hex(tar));
        }

        File archive = new File(folder, "notes.zip");
        try (ZipArchiveOutputStream zip = new ZipArchiveOutputStream(archive)) {
            zip.putArchiveEntry(new ZipArchiveEntry(file, "notes"));
            FileUtils.copyFile(file, zip);
            zip.closeArchiveEntry();
        }
        try (ZipFile zip = new ZipFile(archive)) {
            show(IOUtils.toByteArray(zip.getInputStream(zip.getEntry("notes"))).length,
                    FileUtils.listFiles(folder, new String[] {"txt"}, true).size());
        }
    }

    public static void main(String[] arguments) throws Exception {
        FastDateFormat dates =
                FastDateFormat.getInstance("EEE d MMM yyyy zzz", TimeZone.getTimeZone("UTC"));
        show(ToStringBuilder.reflectionToString(new Commons(), ToStringStyle.JSON_STYLE),
                StringUtils.stripAccents("\u00e9clair"),
                dates.format(dates.parse("Mon 6 Aug 2018 PDT")),
                SerializationUtils.clone(Pair.of("a", 1.5)),
                MethodUtils.invokeMethod("abc", "indexOf", 'c'),
                TypeUtils.toString(TypeUtils.parameterize(Map.class, String.class, int[].class)));
        show(new Base32().encodeToString(DigestUtils.md5("egg")),
                CSVFormat.EXCEL.parse(new StringReader("a,\"b,\"\"c\"\r\n1,2")).getRecords());
        File folder = Files.createTempDirectory("commons").toFile();
        archives(folder);
        FileUtils.deleteDirectory(folder);
        show(folder.exists());
    }
}
