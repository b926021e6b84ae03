package sun.nio.cs;

import java.nio.charset.Charset;
import java.nio.charset.spi.CharsetProvider;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/**
 * The charsets that the library has: Unicode's, and some of one byte. Android has ICU's hundreds.
 * Each of the JDK's classes asks here for its other names.
 */
public final class StandardCharsets extends CharsetProvider {
    /** Each row has the class, the name, and the other names. */
    private static final String[] ROWS = {
        "UTF_8 UTF-8 UTF8",
        "ISO_8859_1 ISO-8859-1 ISO8859_1 ISO8859-1 ISO_8859_1 ISO_8859-1 8859_1 latin1 l1",
        "US_ASCII US-ASCII ASCII ISO646-US us",
        "UTF_16 UTF-16 UTF_16 utf16 unicode UnicodeBig",
        "UTF_16BE UTF-16BE UTF_16BE UnicodeBigUnmarked",
        "UTF_16LE UTF-16LE UTF_16LE UnicodeLittleUnmarked",
        "UTF_32 UTF-32 UTF_32 UTF32",
        "UTF_32BE UTF-32BE UTF_32BE",
        "UTF_32LE UTF-32LE UTF_32LE",
        "ISO_8859_2 ISO-8859-2 ISO8859_2 latin2",
        "ISO_8859_15 ISO-8859-15 ISO8859_15 latin9",
        "MS1251 windows-1251 cp1251",
        "MS1252 windows-1252 cp1252",
        "IBM437 IBM437 cp437",
    };

    private final Map<String, Charset> made = new HashMap<>();

    public StandardCharsets() {}

    /** Not String.split, which every start would then have to load the classes of. */
    private static String[] words(String row) {
        List<String> words = new ArrayList<>();
        for (int start = 0, end = 0; end < row.length(); start = end + 1) {
            end = row.indexOf(' ', start);
            end = end < 0 ? row.length() : end;
            words.add(row.substring(start, end));
        }
        return words.toArray(new String[words.size()]);
    }

    private static String[] aliases(String type) {
        int row = 0;
        while (!ROWS[row].startsWith(type) || ROWS[row].charAt(type.length()) != ' ') {
            row++;
        }
        String[] words = words(ROWS[row]);
        return Arrays.copyOfRange(words, 2, words.length);
    }

    private synchronized Charset instanceOf(String type) {
        return made.computeIfAbsent(type, absent -> switch (type) {
            case "UTF_8" -> UTF_8.INSTANCE;
            case "ISO_8859_1" -> ISO_8859_1.INSTANCE;
            case "US_ASCII" -> US_ASCII.INSTANCE;
            case "UTF_16" -> java.nio.charset.StandardCharsets.UTF_16;
            case "UTF_16BE" -> java.nio.charset.StandardCharsets.UTF_16BE;
            case "UTF_16LE" -> java.nio.charset.StandardCharsets.UTF_16LE;
            case "UTF_32" -> new UTF_32();
            case "UTF_32BE" -> new UTF_32BE();
            case "UTF_32LE" -> new UTF_32LE();
            case "ISO_8859_2" -> new ISO_8859_2();
            case "ISO_8859_15" -> new ISO_8859_15();
            case "MS1251" -> new MS1251();
            case "MS1252" -> new MS1252();
            default -> new IBM437();
        });
    }

    @Override
    public Charset charsetForName(String name) {
        if (name.equals("UTF-8")) {
            return UTF_8.INSTANCE;
        }
        for (String row : ROWS) {
            String[] words = words(row);
            for (int i = 1; i < words.length; i++) {
                if (words[i].equalsIgnoreCase(name)) {
                    return instanceOf(words[0]);
                }
            }
        }
        return null;
    }

    @Override
    public Iterator<Charset> charsets() {
        return Stream.of(ROWS).map(row -> instanceOf(words(row)[0])).iterator();
    }

    static String[] aliases_UTF_8() {
        return aliases("UTF_8");
    }

    static String[] aliases_ISO_8859_1() {
        return aliases("ISO_8859_1");
    }

    static String[] aliases_US_ASCII() {
        return aliases("US_ASCII");
    }

    static String[] aliases_UTF_16() {
        return aliases("UTF_16");
    }

    static String[] aliases_UTF_16BE() {
        return aliases("UTF_16BE");
    }

    static String[] aliases_UTF_16LE() {
        return aliases("UTF_16LE");
    }

    static String[] aliases_UTF_32() {
        return aliases("UTF_32");
    }

    static String[] aliases_UTF_32BE() {
        return aliases("UTF_32BE");
    }

    static String[] aliases_UTF_32LE() {
        return aliases("UTF_32LE");
    }

    static String[] aliases_ISO_8859_2() {
        return aliases("ISO_8859_2");
    }

    static String[] aliases_ISO_8859_15() {
        return aliases("ISO_8859_15");
    }

    static String[] aliases_MS1251() {
        return aliases("MS1251");
    }

    static String[] aliases_MS1252() {
        return aliases("MS1252");
    }

    static String[] aliases_IBM437() {
        return aliases("IBM437");
    }
}
