package java.io;

import java.lang.reflect.Array;
import java.lang.reflect.Field;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import libcore.reflect.Descriptors;

/** The grammar of an object stream, for {@link ObjectInputStream}, whose hooks it calls. */
final class ObjectReader implements ObjectStreamConstants {
    /** Stands among the handles for an object that nothing may refer to. */
    private static final Object UNSHARED = new Object();
    /** The JVM's limit. */
    private static final int MAX_INTERFACES = 0xffff;

    final BlockInput blocks;
    final DataInputStream data;
    private final ObjectInputStream stream;
    private final List<Object> handles = new ArrayList<>();
    /** By falling priority. */
    private final Map<Integer, List<ObjectInputValidation>> validations =
            new TreeMap<>(Collections.reverseOrder());
    private int depth;
    /** The first class that was missing. Its objects read as null, and the reading goes on. */
    private ClassNotFoundException missing;

    // While a class's own readObject runs.
    private Object current;
    private ObjectStreamClass currentClass;

    ObjectReader(ObjectInputStream stream, InputStream in) {
        this.stream = stream;
        blocks = new BlockInput(in, handles::clear);
        data = new DataInputStream(blocks);
    }

    Object readForCaller(boolean unshared) throws IOException, ClassNotFoundException {
        if (blocks.inBlock() > 0) {
            throw new OptionalDataException(blocks.inBlock());
        }
        if (blocks.hasEnded || blocks.peek() == TC_ENDBLOCKDATA) {
            throw new OptionalDataException(true);
        }
        Object object = read(unshared);
        throwIfMissing();
        if (depth == 0 && !validations.isEmpty()) {
            List<List<ObjectInputValidation>> all = new ArrayList<>(validations.values());
            validations.clear();
            for (List<ObjectInputValidation> alike : all) {
                for (ObjectInputValidation validation : alike) {
                    validation.validateObject();
                }
            }
        }
        return object;
    }

    private void throwIfMissing() throws ClassNotFoundException {
        ClassNotFoundException first = missing;
        missing = null;
        if (first != null) {
            throw first;
        }
    }

    void validateLater(ObjectInputValidation validation, int priority) throws NotActiveException {
        if (depth == 0) {
            throw new NotActiveException("stream inactive");
        }
        validations.computeIfAbsent(priority, none -> new ArrayList<>()).add(0, validation);
    }

    private Object read(boolean unshared) throws IOException {
        boolean unframed = blocks.unframe(false);
        depth++;
        try {
            byte code = data.readByte();
            return switch (code) {
                case TC_NULL -> null;
                case TC_REFERENCE -> readReference(unshared);
                case TC_CLASSDESC, TC_PROXYCLASSDESC -> readNewClass(code);
                case TC_CLASS -> remember(readClass().type, unshared);
                case TC_STRING, TC_LONGSTRING, TC_ARRAY, TC_ENUM,
                        TC_OBJECT -> readNew(code, unshared);
                case TC_EXCEPTION -> {
                    handles.clear();
                    throw new WriteAbortedException("writing aborted", expect(Exception.class));
                }
                default -> throw new StreamCorruptedException(
                        String.format("invalid type code: %02X", code));
            };
        } finally {
            depth--;
            blocks.unframe(unframed);
        }
    }

    /** Reads what the grammar says must be of that type, or null. */
    private <T> T expect(Class<T> type) throws IOException {
        boolean resolves = stream.resolves;
        stream.resolves = false;
        Object object = read(false);
        stream.resolves = resolves;
        if (object != null && !type.isInstance(object)) {
            throw new StreamCorruptedException("expected a " + type.getSimpleName());
        }
        return type.cast(object);
    }

    private <T> T require(Class<T> type) throws IOException {
        T object = expect(type);
        if (object == null) {
            throw new StreamCorruptedException("expected a " + type.getSimpleName() + ", not null");
        }
        return object;
    }

    private ObjectStreamClass readClass() throws IOException {
        ObjectStreamClass layout = require(ObjectStreamClass.class);
        missing = missing != null ? missing : layout.missing;
        return layout;
    }

    private <T> T remember(T object, boolean unshared) {
        handles.add(unshared ? UNSHARED : object);
        return object;
    }

    private Object readReference(boolean unshared) throws IOException {
        int handle = data.readInt() - baseWireHandle;
        if (handle < 0 || handle >= handles.size()) {
            throw new StreamCorruptedException("invalid handle value: " + handle);
        }
        if (unshared || handles.get(handle) == UNSHARED) {
            throw new InvalidObjectException("cannot read back reference to unshared object");
        }
        return handles.get(handle);
    }

    private ObjectStreamClass readNewClass(byte code) throws IOException {
        int handle = handles.size();
        // Until it is whole nothing can refer to it, so no class becomes its own ancestor.
        handles.add(UNSHARED);
        ObjectStreamClass layout = new ObjectStreamClass();
        Class<?> type = null;
        try {
            if (code == TC_PROXYCLASSDESC) {
                layout.isProxy = true;
                layout.flags = SC_SERIALIZABLE;
                String[] interfaces = readInterfaces();
                blocks.unframe(true);
                type = stream.resolveProxyClass(interfaces);
            } else {
                layout.copy(stream.readClassDescriptor());
                blocks.unframe(true);
                type = stream.resolveClass(layout);
            }
            if (type == null) {
                throw new ClassNotFoundException("null class");
            }
        } catch (ClassNotFoundException absent) {
            layout.missing = absent;
        }
        skipOwnData();
        layout.parent = expect(ObjectStreamClass.class);
        if (type != null) {
            layout.bind(type);
        }
        handles.set(handle, layout);
        return layout;
    }

    private String[] readInterfaces() throws IOException {
        int count = data.readInt();
        if (count < 0 || count > MAX_INTERFACES) {
            throw new InvalidObjectException("interface limit exceeded: " + count);
        }
        String[] names = new String[count];
        for (int i = 0; i < count; i++) {
            names[i] = data.readUTF();
        }
        return names;
    }

    ObjectStreamClass readDescriptor() throws IOException {
        ObjectStreamClass layout = new ObjectStreamClass();
        layout.name = data.readUTF();
        layout.uid = data.readLong();
        layout.flags = data.readByte();
        layout.fields = new ObjectStreamField[data.readUnsignedShort()];
        for (int i = 0; i < layout.fields.length; i++) {
            char code = (char) data.readUnsignedByte();
            String name = data.readUTF();
            String type = code == 'L' || code == '[' ? require(String.class) : String.valueOf(code);
            try {
                layout.fields[i] = new ObjectStreamField(name, type, false);
            } catch (RuntimeException illegal) {
                throw new InvalidClassException(
                        layout.name, "invalid descriptor for field " + name);
            }
        }
        return layout;
    }

    /** Skips what a class wrote by itself and did not read, and the mark at its end. */
    private void skipOwnData() throws IOException {
        ClassNotFoundException before = missing;
        blocks.hasEnded = false;
        for (blocks.skipBlocks(); blocks.peek() != TC_ENDBLOCKDATA; blocks.skipBlocks()) {
            read(false);
        }
        blocks.unframe(false);
        data.readByte();
        missing = before;
    }

    private Object readNew(byte code, boolean unshared) throws IOException {
        ObjectStreamClass layout = code == TC_STRING || code == TC_LONGSTRING ? null : readClass();
        int handle = handles.size();
        Object object = switch (code) {
            case TC_STRING -> remember(data.readUTF(), unshared);
            case TC_LONGSTRING -> remember(SerialValues.decode(data, data.readLong()), unshared);
            case TC_ARRAY -> readArray(layout, unshared);
            case TC_ENUM -> readEnum(layout);
            default -> readOrdinary(layout, unshared);
        };
        if (stream.resolves && missing == null) {
            object = stream.resolveObject(object);
        }
        if (handle >= handles.size()) {
            throw new StreamCorruptedException("unexpected reset");
        }
        handles.set(handle, unshared ? UNSHARED : object);
        return object;
    }

    private Object readArray(ObjectStreamClass layout, boolean unshared) throws IOException {
        int length = data.readInt();
        Class<?> component = layout.type == null ? Object.class : layout.type.getComponentType();
        if (length < 0 || component == null) {
            throw new StreamCorruptedException("no array of " + length + ": " + layout.name);
        }
        Object array = remember(Array.newInstance(component, length), unshared);
        if (array instanceof byte[] bytes) {
            data.readFully(bytes);
        } else if (array instanceof Object[] objects) {
            for (int i = 0; i < length; i++) {
                objects[i] = read(false);
            }
        } else {
            char type = Descriptors.letterOf(component);
            for (int i = 0; i < length; i++) {
                Array.set(array, i, SerialValues.read(data, type));
            }
        }
        return layout.type == null ? null : array;
    }

    @SuppressWarnings({"unchecked", "rawtypes"})
    private Object readEnum(ObjectStreamClass layout) throws IOException {
        handles.add(UNSHARED);
        String name = require(String.class);
        try {
            return layout.type == null ? null : Enum.valueOf((Class) layout.type, name);
        } catch (IllegalArgumentException unknown) {
            throw new InvalidObjectException(
                    "enum constant " + name + " does not exist in " + layout.type);
        }
    }

    private Object readOrdinary(ObjectStreamClass layout, boolean unshared) throws IOException {
        Class<?> type = layout.type;
        if (type == String.class || type == Class.class || type == ObjectStreamClass.class
                || layout.has(SC_ENUM) || type != null && type.isArray()) {
            throw new InvalidClassException("invalid class descriptor");
        }
        Object object = remember(type == null ? null : layout.newInstance(), unshared);
        Object outer = current;
        ObjectStreamClass outerClass = currentClass;
        try {
            if (layout.has(SC_EXTERNALIZABLE)) {
                readExternal((Externalizable) object);
            } else {
                readLineage(object, layout);
            }
        } finally {
            current = outer;
            currentClass = outerClass;
        }
        boolean resolves = object != null && layout.readResolve != null && missing == null;
        return resolves ? ObjectStreamClass.call(layout.readResolve, object) : object;
    }

    private void readExternal(Externalizable object) throws IOException {
        currentClass = null;
        blocks.unframe(true);
        try {
            if (object != null) {
                object.readExternal(stream);
            }
        } catch (ClassNotFoundException absent) {
            missing = absent;
        }
        skipOwnData();
    }

    private void readLineage(Object object, ObjectStreamClass last) throws IOException {
        List<ObjectStreamClass> lineage = last.lineage();
        if (object != null) {
            tellNewAncestors(object, lineage);
        }
        for (ObjectStreamClass layout : lineage) {
            // An ancestor that the class has since lost is read, and dropped.
            current = layout.type != null && layout.type.isInstance(object) ? object : null;
            currentClass = layout;
            try {
                if (current == null || layout.readObject == null || missing != null) {
                    assign(current, readValues(layout));
                } else {
                    blocks.unframe(true);
                    callReadObject(layout, object);
                }
            } catch (ClassNotFoundException absent) {
                missing = absent;
            }
            blocks.hasEnded = false;
            if (layout.has(SC_WRITE_METHOD)) {
                skipOwnData();
            }
            blocks.unframe(false);
        }
    }

    private void callReadObject(ObjectStreamClass layout, Object object)
            throws ClassNotFoundException {
        ObjectStreamClass.call(layout.readObject, object, stream);
    }

    /** Calls readObjectNoData for the ancestors that the class did not have when it was written. */
    private static void tellNewAncestors(Object object, List<ObjectStreamClass> written) {
        for (ObjectStreamClass local : ObjectStreamClass.lookup(object.getClass()).lineage()) {
            if (local.readObjectNoData != null
                    && written.stream().noneMatch(layout -> layout.type == local.type)) {
                ObjectStreamClass.call(local.readObjectNoData, object);
            }
        }
    }

    private ObjectInputStream.GetField readValues(ObjectStreamClass layout) throws IOException {
        boolean unframed = blocks.unframe(false);
        Object[] values = new Object[layout.fields.length];
        for (int i = 0; i < values.length; i++) {
            ObjectStreamField field = layout.fields[i];
            ClassNotFoundException before = missing;
            values[i] = field.isPrimitive()
                    ? SerialValues.read(data, field.getTypeCode()) : read(false);
            if (missing != before && (layout.type == null || layout.bound[i] == null)) {
                missing = before;
            }
        }
        blocks.unframe(unframed);
        return new ObjectInputStream.GetField(layout, values);
    }

    ObjectInputStream.GetField readFields() throws IOException, ClassNotFoundException {
        ObjectStreamClass layout = currentClass;
        if (layout == null) {
            throw new NotActiveException("not in call to readObject");
        }
        ObjectInputStream.GetField fields = readValues(layout);
        blocks.hasEnded = !layout.has(SC_WRITE_METHOD);
        throwIfMissing();
        return fields;
    }

    void readOwnFields() throws IOException, ClassNotFoundException {
        assign(current, readFields());
    }

    private static void assign(Object object, ObjectInputStream.GetField read) {
        for (int i = 0; object != null && i < read.values.length; i++) {
            Field field = read.layout.bound[i];
            try {
                if (field != null) {
                    field.set(object, read.values[i]);
                }
            } catch (IllegalAccessException | IllegalArgumentException refusal) {
                throw new ClassCastException(
                        "cannot assign " + read.values[i].getClass().getName() + " to " + field);
            }
        }
    }
}
