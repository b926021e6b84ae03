package jdk.internal.access;

/**
 * How the JDK's packages lend each other what is private. A class sets its own as it initializes.
 * Those that are only set serve classes that the library leaves out.
 */
public final class SharedSecrets {
    private static final JavaLangAccess LANG = new LangAccess();
    private static JavaUtilCollectionAccess collections;

    private SharedSecrets() {}

    public static JavaLangAccess getJavaLangAccess() {
        return LANG;
    }

    /** Would ask a stream's filter whether an array may be so long. Android 9 has no filters. */
    public static JavaObjectInputStreamAccess getJavaObjectInputStreamAccess() {
        return (stream, type, length) -> {
            if (length < 0) {
                throw new NegativeArraySizeException(Integer.toString(length));
            }
        };
    }

    public static JavaUtilCollectionAccess getJavaUtilCollectionAccess() {
        if (collections == null) {
            try {
                Class.forName("java.util.ImmutableCollections$Access", true, null);
            } catch (ClassNotFoundException missing) {
                throw new InternalError(missing);
            }
        }
        return collections;
    }

    public static void setJavaUtilCollectionAccess(JavaUtilCollectionAccess access) {
        collections = access;
    }

    /** JDK 21's ZipUtils keeps it for direct buffers, which our zip classes do not take. */
    public static JavaNioAccess getJavaNioAccess() {
        return null;
    }

    public static void setJavaNioAccess(JavaNioAccess access) {}

    public static void setJavaNetUriAccess(JavaNetUriAccess access) {}

    public static void setJavaNetURLAccess(JavaNetURLAccess access) {}

    public static void setJavaIOCPrintStreamAccess(JavaIOPrintStreamAccess access) {}

    public static void setJavaIOCPrintWriterAccess(JavaIOPrintWriterAccess access) {}

    public static void setJavaUtilConcurrentFJPAccess(JavaUtilConcurrentFJPAccess access) {}

    public static void setJavaUtilConcurrentTLRAccess(JavaUtilConcurrentTLRAccess access) {}

    /** Null, which says that AWT is not there. */
    public static JavaAWTFontAccess getJavaAWTFontAccess() {
        return null;
    }
}
