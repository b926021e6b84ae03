package java.lang;

import java.io.Serializable;
import java.util.Objects;

/** One frame of a stack trace. The VM fills the fields. As on Android, it names no module. */
public final class StackTraceElement implements Serializable {
    private static final long serialVersionUID = 6992337162326171013L;
    private static final int NATIVE = -2;

    private final String declaringClass;
    private final String methodName;
    private final String fileName;
    private final int lineNumber;

    public StackTraceElement(String className, String methodName, String fileName, int line) {
        this.declaringClass = Objects.requireNonNull(className, "Declaring class is null");
        this.methodName = Objects.requireNonNull(methodName, "Method name is null");
        this.fileName = fileName;
        this.lineNumber = line;
    }

    public String getClassName() {
        return declaringClass;
    }

    public String getMethodName() {
        return methodName;
    }

    public String getFileName() {
        return fileName;
    }

    public int getLineNumber() {
        return lineNumber;
    }

    public boolean isNativeMethod() {
        return lineNumber == NATIVE;
    }

    @Override
    public String toString() {
        String file = fileName == null ? "Unknown Source" : fileName;
        String place = lineNumber >= 0 ? file + ":" + lineNumber : file;
        return declaringClass + "." + methodName
                + "(" + (isNativeMethod() ? "Native Method" : place) + ")";
    }

    @Override
    public boolean equals(Object object) {
        return object instanceof StackTraceElement other
                && lineNumber == other.lineNumber
                && declaringClass.equals(other.declaringClass)
                && methodName.equals(other.methodName)
                && Objects.equals(fileName, other.fileName);
    }

    @Override
    public int hashCode() {
        return Objects.hash(declaringClass, methodName, fileName, lineNumber);
    }
}
