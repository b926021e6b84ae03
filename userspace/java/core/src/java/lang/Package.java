package java.lang;

import dalvik.system.VMStack;
import java.lang.annotation.Annotation;
import java.lang.reflect.AnnotatedElement;

/** A package of one loader. DEX has no manifest, so titles and versions are Android's defaults. */
public class Package implements AnnotatedElement {
    private static final String UNKNOWN = "Unknown";
    private static final String NO_VERSION = "0.0";

    private final String name;
    private final ClassLoader loader;

    Package(String name, ClassLoader loader) {
        this.name = name;
        this.loader = loader;
    }

    public static Package getPackage(String name) {
        return VMStack.getStackClass(1).getClassLoader().getPackage(name);
    }

    public static Package[] getPackages() {
        return VMStack.getStackClass(1).getClassLoader().getPackages();
    }

    public String getName() {
        return name;
    }

    public String getSpecificationTitle() {
        return UNKNOWN;
    }

    public String getSpecificationVendor() {
        return UNKNOWN;
    }

    public String getSpecificationVersion() {
        return NO_VERSION;
    }

    public String getImplementationTitle() {
        return UNKNOWN;
    }

    public String getImplementationVendor() {
        return UNKNOWN;
    }

    public String getImplementationVersion() {
        return NO_VERSION;
    }

    public boolean isSealed() {
        return false;
    }

    @Override
    public <A extends Annotation> A getAnnotation(Class<A> type) {
        return getDeclaredAnnotation(type);
    }

    @Override
    public Annotation[] getAnnotations() {
        return getDeclaredAnnotations();
    }

    @Override
    public Annotation[] getDeclaredAnnotations() {
        try {
            return Class.forName(name + ".package-info", false, loader).getDeclaredAnnotations();
        } catch (ClassNotFoundException none) {
            return new Annotation[0];
        }
    }

    @Override
    public boolean equals(Object other) {
        return this == other;
    }

    @Override
    public int hashCode() {
        return name.hashCode();
    }

    @Override
    public String toString() {
        return "package " + name;
    }
}
