package java.lang;

import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import jdk.internal.access.JavaLangAccess;

/** Lends what is private to this package to the JDK's classes in others. Not for apps. */
@SuppressWarnings("exports")
public final class LangAccess implements JavaLangAccess {
    public LangAccess() {}

    @Override
    public int decodeASCII(byte[] from, int start, char[] to, int at, int length) {
        int done = 0;
        for (; done < length && from[start + done] >= 0; done++) {
            to[at + done] = (char) from[start + done];
        }
        return done;
    }

    @Override
    public int encodeASCII(char[] from, int start, byte[] to, int at, int length) {
        int done = 0;
        for (; done < length && from[start + done] < 0x80; done++) {
            to[at + done] = (byte) from[start + done];
        }
        return done;
    }

    @Override
    public int countPositives(byte[] bytes, int start, int length) {
        int count = 0;
        while (count < length && bytes[start + count] >= 0) {
            count++;
        }
        return count;
    }

    @Override
    public void inflateBytesToChars(byte[] from, int start, char[] to, int at, int length) {
        StringLatin1.inflate(from, start, to, at, length);
    }

    @Override
    public char getUTF16Char(byte[] bytes, int index) {
        return StringUTF16.getChar(bytes, index);
    }

    @Override
    public String newStringNoRepl(byte[] bytes, Charset charset) throws CharacterCodingException {
        return String.newStringNoRepl(bytes, charset);
    }

    @Override
    public byte[] getBytesNoRepl(String text, Charset charset) throws CharacterCodingException {
        return String.getBytesNoRepl(text, charset);
    }

    @Override
    public String newStringUTF8NoRepl(byte[] bytes, int start, int length) {
        try {
            byte[] part = Arrays.copyOfRange(bytes, start, start + length);
            return newStringNoRepl(part, StandardCharsets.UTF_8);
        } catch (CharacterCodingException malformed) {
            throw new IllegalArgumentException("malformed input", malformed);
        }
    }

    @Override
    public byte[] getBytesUTF8NoRepl(String text) {
        return String.getBytesUTF8NoRepl(text);
    }

    @Override
    public String join(String prefix, String suffix, String between, String[] parts, int count) {
        return String.join(prefix, suffix, between, parts, count);
    }

    @Override
    public String fastUUID(long low, long high) {
        return Long.fastUUID(low, high);
    }

    @Override
    public <E extends Enum<E>> E[] getEnumConstantsShared(Class<E> type) {
        return type.getEnumConstantsShared();
    }

    @Override
    public void setCause(Throwable thrown, Throwable cause) {
        thrown.setCause(cause);
    }

    @Override
    public boolean allowSecurityManager() {
        return false;
    }
}
