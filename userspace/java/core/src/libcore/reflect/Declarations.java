package libcore.reflect;

import java.lang.reflect.Executable;
import java.lang.reflect.Field;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.lang.reflect.Type;
import java.lang.reflect.TypeVariable;
import java.util.StringJoiner;

/** Prints classes and members much as their source declares them. */
public final class Declarations {
    private Declarations() {}

    public static String of(Class<?> type) {
        if (type.isPrimitive() || type.isArray()) {
            return type.getTypeName();
        }
        String kind = type.isInterface() ? "interface " : type.isEnum() ? "enum " : "class ";
        return modifiers(type.getModifiers() & Modifier.classModifiers())
                + (type.isAnnotation() ? "@" : "") + kind + type.getName()
                + variables(type.getTypeParameters(), "");
    }

    public static String of(Field field, Type type) {
        return modifiers(field.getModifiers() & Modifier.fieldModifiers()) + type.getTypeName()
                + " " + field.getDeclaringClass().getTypeName() + "." + field.getName();
    }

    public static String of(Executable member, boolean generic) {
        int flags = member.getModifiers() & Modifier.methodModifiers();
        StringBuilder text = new StringBuilder();
        if (member instanceof Method method && method.isDefault()) {
            text.append("public default ").append(modifiers(flags & ~Modifier.PUBLIC));
        } else {
            text.append(modifiers(flags));
        }
        text.append(generic ? variables(member.getTypeParameters(), " ") : "");
        if (member instanceof Method method) {
            Type result = generic ? method.getGenericReturnType() : method.getReturnType();
            text.append(result.getTypeName()).append(' ');
            text.append(method.getDeclaringClass().getTypeName()).append('.');
        }
        String parameters =
                join(generic ? member.getGenericParameterTypes() : member.getParameterTypes(), ",");
        if (generic && member.isVarArgs() && parameters.endsWith("[]")) {
            parameters = parameters.substring(0, parameters.length() - 2) + "...";
        }
        text.append(member.getName()).append('(').append(parameters).append(')');
        Type[] thrown = generic ? member.getGenericExceptionTypes() : member.getExceptionTypes();
        return text.append(thrown.length == 0 ? "" : " throws " + join(thrown, ",")).toString();
    }

    private static String modifiers(int flags) {
        return flags == 0 ? "" : Modifier.toString(flags) + " ";
    }

    private static String variables(TypeVariable<?>[] variables, String after) {
        StringJoiner text = new StringJoiner(",", "<", ">" + after).setEmptyValue("");
        for (TypeVariable<?> variable : variables) {
            Type[] bounds = variable.getBounds();
            boolean bounded = bounds.length > 1 || bounds[0] != Object.class;
            text.add(variable.getName() + (bounded ? " extends " + join(bounds, " & ") : ""));
        }
        return text.toString();
    }

    private static String join(Type[] types, String between) {
        StringJoiner text = new StringJoiner(between);
        for (Type type : types) {
            text.add(type.getTypeName());
        }
        return text.toString();
    }
}
