package java.security;

/** Where some code came from. As on Android, no class has one. */
public class CodeSource {
    private CodeSource() {}
}
