package sun.security.provider;

import java.security.MessageDigestSpi;
import java.security.NoSuchAlgorithmException;
import java.util.Locale;

/** The JDK's hashes by name, for {@link MessageDigest}. Some are visible only in this package. */
public final class Digests {
    private Digests() {}

    public static MessageDigestSpi named(String algorithm) throws NoSuchAlgorithmException {
        return switch (algorithm.toUpperCase(Locale.ROOT).replace("-", "")) {
            case "MD5" -> new MD5();
            case "SHA", "SHA1" -> new SHA();
            case "SHA224" -> new SHA2.SHA224();
            case "SHA256" -> new SHA2.SHA256();
            case "SHA384" -> new SHA5.SHA384();
            case "SHA512" -> new SHA5.SHA512();
            default ->
                    throw new NoSuchAlgorithmException(algorithm + " MessageDigest not available");
        };
    }
}
