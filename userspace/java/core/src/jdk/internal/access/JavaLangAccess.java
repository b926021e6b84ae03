package jdk.internal.access;

import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;

/** What the JDK's classes need from inside {@code java.lang}. {@link LangAccess} provides it. */
public interface JavaLangAccess {
    /** Copies up to the first byte that is not ASCII, and says how many those were. */
    int decodeASCII(byte[] from, int start, char[] to, int at, int length);

    int encodeASCII(char[] from, int start, byte[] to, int at, int length);

    int countPositives(byte[] bytes, int start, int length);

    void inflateBytesToChars(byte[] from, int start, char[] to, int at, int length);

    char getUTF16Char(byte[] bytes, int index);

    // These four refuse what is malformed, rather than replace it.

    String newStringNoRepl(byte[] bytes, Charset charset) throws CharacterCodingException;

    byte[] getBytesNoRepl(String text, Charset charset) throws CharacterCodingException;

    String newStringUTF8NoRepl(byte[] bytes, int start, int length);

    byte[] getBytesUTF8NoRepl(String text);

    String join(String prefix, String suffix, String between, String[] parts, int count);

    String fastUUID(long low, long high);

    <E extends Enum<E>> E[] getEnumConstantsShared(Class<E> type);

    void setCause(Throwable thrown, Throwable cause);

    boolean allowSecurityManager();
}
