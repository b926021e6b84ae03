import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.Externalizable;
import java.io.File;
import java.io.IOException;
import java.io.ObjectInput;
import java.io.ObjectInputStream;
import java.io.ObjectOutput;
import java.io.ObjectOutputStream;
import java.io.Serializable;
import java.math.BigDecimal;
import java.net.URI;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.time.DayOfWeek;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Base64;
import java.util.BitSet;
import java.util.Collections;
import java.util.Date;
import java.util.EnumSet;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.TreeMap;
import java.util.UUID;
import java.util.concurrent.Callable;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;

/** Object streams. It prints their bytes, so what one VM writes is what the other would read. */
public class Serializing {
    static class Plain {
        int made = 7;
    }

    /** It states no version, so the hash of its shape is in the stream. */
    @SuppressWarnings("serial")
    static class Node extends Plain implements Serializable, Cloneable {
        static final List<String> UNUSED = new ArrayList<>();
        final String name;
        Node next;
        double weight = 0.5;
        char mark = '\u00e9';
        transient int hidden = 9;
        Object[] parts = {TimeUnit.DAYS, int[].class, new long[] {1, -1}, null, new byte[3]};

        Node(String name) {
            this.name = name;
            made = 8;
        }

        protected synchronized int size(String[] unused) {
            return 1;
        }
    }

    static final class Custom extends Node {
        private static final long serialVersionUID = 2;

        Custom() {
            super("custom");
        }

        private void writeObject(ObjectOutputStream out) throws IOException {
            out.defaultWriteObject();
            out.writeInt(42);
            out.writeObject(new Date(0));
            out.write(new byte[1500]);
        }

        private void readObject(ObjectInputStream in) throws IOException, ClassNotFoundException {
            in.defaultReadObject();
            hidden = in.readInt();
        }
    }

    /** It writes itself. */
    public static final class External implements Externalizable {
        private static final long serialVersionUID = 3;
        private String text = "new";

        public External() {}

        @Override
        public void writeExternal(ObjectOutput out) throws IOException {
            out.writeUTF("kept\0");
        }

        @Override
        public void readExternal(ObjectInput in) throws IOException {
            text = in.readUTF();
        }

        @Override
        public String toString() {
            return text.trim();
        }
    }

    static byte[] write(Object object) throws IOException {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (ObjectOutputStream out = new ObjectOutputStream(bytes)) {
            out.writeObject(object);
        }
        return bytes.toByteArray();
    }

    static Object read(byte[] bytes) throws Exception {
        return new ObjectInputStream(new ByteArrayInputStream(bytes)).readObject();
    }

    static Object copy(Object object) throws Exception {
        byte[] bytes = write(object);
        System.out.println(bytes.length > 600
                ? bytes.length + " bytes, " + Arrays.hashCode(bytes)
                : Base64.getEncoder().encodeToString(bytes));
        return read(bytes);
    }

    static void fails(Callable<?> action) {
        try {
            System.out.println("no failure: " + action.call());
        } catch (Exception failure) {
            System.out.println(failure.getClass());
        }
    }

    static byte[] changed(byte[] bytes, String from, String to) {
        Charset latin = StandardCharsets.ISO_8859_1;
        return new String(bytes, latin).replace(from, to).getBytes(latin);
    }

    public static void main(String[] arguments) throws Exception {
        Node ring = new Node("ring");
        ring.next = new Custom();
        ring.next.next = ring;
        Node back = (Node) copy(ring);
        System.out.println((back.next.next == back) + " " + back.made + " " + back.hidden + " "
                + back.next.hidden + " " + back.mark + Arrays.deepToString(back.parts));

        Object[] samples = {
            new External(), new TreeMap<>(Collections.singletonMap("a", 1.5f)),
            new ArrayList<>(Arrays.asList(1, 2L, "x", true)), new HashSet<>(Arrays.asList('a')),
            new BigDecimal("-1.25"), EnumSet.of(DayOfWeek.MONDAY), LocalDate.of(2020, 2, 29),
            new ConcurrentHashMap<>(Collections.singletonMap(1, 2)), new File("/a/b"), Locale.US,
            new StringBuffer("buffer"), new UUID(1, 2), new BitSet(3), URI.create("a://b/c"),
        };
        for (Object sample : samples) {
            System.out.println(copy(sample));
        }
        String longText = String.join("", Collections.nCopies(25_000, "\u20ac"));
        System.out.println(longText.equals(copy(longText)));
        Exception thrown = (Exception) read(write(new IOException("outer", new Error("inner"))));
        System.out.println(thrown + " " + thrown.getCause() + " " + thrown.getStackTrace()[0]);

        byte[] whole = write(ring);
        fails(() -> write(new Object[] {new Object()}));
        fails(() -> read(Arrays.copyOf(whole, whole.length / 2)));
        fails(() -> read(changed(whole, "Custom", "Cvstom")));
        fails(() -> read(changed(whole, "Custom\0", "Custom\1")));
        fails(() -> read(changed(whole, "DAYS", "EONS")));
        fails(() -> read(new byte[] {1, 2, 3, 4}));
    }
}
