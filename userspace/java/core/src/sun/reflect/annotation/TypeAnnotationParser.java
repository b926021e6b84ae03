package sun.reflect.annotation;

import java.lang.annotation.Annotation;
import java.lang.reflect.GenericDeclaration;

/** The annotations on a type variable. DEX does not keep them, so there are none, as on Android. */
public final class TypeAnnotationParser {
    private TypeAnnotationParser() {}

    public static Annotation[] parseTypeVariableAnnotations(GenericDeclaration owner, int index) {
        return new Annotation[0];
    }
}
