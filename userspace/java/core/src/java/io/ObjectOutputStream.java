package java.io;

import java.lang.reflect.Array;
import java.lang.reflect.Method;
import java.util.IdentityHashMap;
import java.util.Map;

/** Writes graphs of objects, byte for byte as a JVM does. Serializable extras travel this way. */
@SuppressWarnings("this-escape")
public class ObjectOutputStream extends OutputStream
        implements ObjectOutput, ObjectStreamConstants {
    private final BlockOutput blocks;
    private final DataOutputStream data;
    /** What has been written, by the number that later mentions use. */
    private final Map<Object, Integer> handles = new IdentityHashMap<>();
    private int nextHandle = baseWireHandle;
    private final Map<Object, Object> replacements = new IdentityHashMap<>();
    private boolean replaces;
    private int depth;

    // While a class's own writeObject runs.
    private Object current;
    private ObjectStreamClass currentClass;
    private PutField currentFields;

    public ObjectOutputStream(OutputStream out) throws IOException {
        blocks = new BlockOutput(out);
        data = new DataOutputStream(blocks);
        writeStreamHeader();
        blocks.frame(true);
    }

    protected void writeStreamHeader() throws IOException {
        data.writeShort(STREAM_MAGIC);
        data.writeShort(STREAM_VERSION);
    }

    protected void annotateClass(Class<?> type) throws IOException {}

    protected void annotateProxyClass(Class<?> type) throws IOException {}

    protected Object replaceObject(Object object) throws IOException {
        return object;
    }

    protected boolean enableReplaceObject(boolean enable) {
        boolean was = replaces;
        replaces = enable;
        return was;
    }

    @Override
    public final void writeObject(Object object) throws IOException {
        write(object, false);
    }

    public void writeUnshared(Object object) throws IOException {
        write(object, true);
    }

    public void reset() throws IOException {
        if (depth > 0) {
            throw new IOException("stream active");
        }
        blocks.frame(false);
        data.writeByte(TC_RESET);
        blocks.frame(true);
        handles.clear();
        replacements.clear();
        nextHandle = baseWireHandle;
    }

    private void write(Object given, boolean unshared) throws IOException {
        boolean framed = blocks.frame(false);
        depth++;
        try {
            Object object = replacements.getOrDefault(given, given);
            if (!writeIfKnown(object, unshared)) {
                Object replaced = replace(object);
                if (replaced != object) {
                    replacements.put(object, replaced);
                }
                if (replaced == object || !writeIfKnown(replaced, unshared)) {
                    writeNew(replaced, unshared);
                }
            }
        } finally {
            depth--;
            blocks.frame(framed);
        }
    }

    private boolean writeIfKnown(Object object, boolean unshared) throws IOException {
        if (object == null) {
            data.writeByte(TC_NULL);
        } else if (!unshared && handles.containsKey(object)) {
            data.writeByte(TC_REFERENCE);
            data.writeInt(handles.get(object));
        } else {
            return false;
        }
        return true;
    }

    /** Follows writeReplace until the class stays the same. */
    private Object replace(Object given) throws IOException {
        if (given instanceof Class || given instanceof ObjectStreamClass) {
            return given;
        }
        Object object = given;
        for (Class<?> last = null; object instanceof Serializable && object.getClass() != last; ) {
            last = object.getClass();
            Method hook = ObjectStreamClass.lookup(last).writeReplace;
            object = hook == null ? object : ObjectStreamClass.call(hook, object);
        }
        return replaces ? replaceObject(object) : object;
    }

    private void remember(Object object, boolean unshared) {
        if (!unshared) {
            handles.put(object, nextHandle);
        }
        nextHandle++;
    }

    private void start(byte code, Class<?> type, Object object, boolean unshared)
            throws IOException {
        data.writeByte(code);
        writeClass(ObjectStreamClass.lookupAny(type));
        remember(object, unshared);
    }

    private void writeNew(Object object, boolean unshared) throws IOException {
        if (object instanceof String text) {
            writeString(text, unshared);
        } else if (object instanceof Class<?> type) {
            start(TC_CLASS, type, type, unshared);
        } else if (object instanceof ObjectStreamClass layout) {
            writeClass(layout);
        } else if (object instanceof Enum<?> constant) {
            start(TC_ENUM, constant.getDeclaringClass(), constant, unshared);
            writeString(constant.name(), false);
        } else if (object.getClass().isArray()) {
            start(TC_ARRAY, object.getClass(), object, unshared);
            writeElements(object);
        } else if (object instanceof Serializable) {
            start(TC_OBJECT, object.getClass(), object, unshared);
            writeContents(object);
        } else {
            throw new NotSerializableException(object.getClass().getName());
        }
    }

    private void writeString(String text, boolean unshared) throws IOException {
        remember(text, unshared);
        byte[] bytes = SerialValues.encode(text);
        if (bytes.length <= 0xffff) {
            data.writeByte(TC_STRING);
            data.writeShort(bytes.length);
        } else {
            data.writeByte(TC_LONGSTRING);
            data.writeLong(bytes.length);
        }
        data.write(bytes);
    }

    private void writeElements(Object array) throws IOException {
        int length = Array.getLength(array);
        data.writeInt(length);
        if (array instanceof byte[] bytes) {
            data.write(bytes);
        } else if (array instanceof Object[] objects) {
            for (Object element : objects) {
                write(element, false);
            }
        } else {
            char type = array.getClass().getName().charAt(1);
            for (int i = 0; i < length; i++) {
                SerialValues.write(data, type, Array.get(array, i));
            }
        }
    }

    private void writeClass(ObjectStreamClass layout) throws IOException {
        if (writeIfKnown(layout, false)) {
            return;
        }
        data.writeByte(layout.isProxy ? TC_PROXYCLASSDESC : TC_CLASSDESC);
        remember(layout, false);
        if (layout.isProxy) {
            data.writeInt(layout.type.getInterfaces().length);
            for (Class<?> each : layout.type.getInterfaces()) {
                data.writeUTF(each.getName());
            }
            blocks.frame(true);
            annotateProxyClass(layout.type);
        } else {
            writeClassDescriptor(layout);
            blocks.frame(true);
            annotateClass(layout.type);
        }
        endBlocks();
        writeClass(layout.parent);
    }

    protected void writeClassDescriptor(ObjectStreamClass layout) throws IOException {
        data.writeUTF(layout.name);
        data.writeLong(layout.getSerialVersionUID());
        data.writeByte(layout.flags);
        data.writeShort(layout.fields.length);
        for (ObjectStreamField field : layout.fields) {
            data.writeByte(field.getTypeCode());
            data.writeUTF(field.getName());
            if (!field.isPrimitive() && !writeIfKnown(field.getTypeString(), false)) {
                writeString(field.getTypeString(), false);
            }
        }
    }

    private void endBlocks() throws IOException {
        blocks.frame(false);
        data.writeByte(TC_ENDBLOCKDATA);
    }

    private void writeContents(Object object) throws IOException {
        Object outer = current;
        ObjectStreamClass outerClass = currentClass;
        PutField outerFields = currentFields;
        try {
            if (object instanceof Externalizable external) {
                current = null;
                blocks.frame(true);
                external.writeExternal(this);
                endBlocks();
                return;
            }
            for (ObjectStreamClass layout : ObjectStreamClass.lookup(object.getClass()).lineage()) {
                current = object;
                currentClass = layout;
                currentFields = null;
                if (layout.writeObject == null) {
                    writeOwnFields();
                } else {
                    blocks.frame(true);
                    ObjectStreamClass.call(layout.writeObject, object, this);
                    endBlocks();
                }
            }
        } finally {
            current = outer;
            currentClass = outerClass;
            currentFields = outerFields;
        }
    }

    private ObjectStreamClass active() throws NotActiveException {
        if (current == null) {
            throw new NotActiveException("not in call to writeObject");
        }
        return currentClass;
    }

    public void defaultWriteObject() throws IOException {
        writeOwnFields();
    }

    private void writeOwnFields() throws IOException {
        ObjectStreamClass layout = active();
        Object[] values = new Object[layout.fields.length];
        for (int i = 0; i < values.length; i++) {
            if (layout.bound[i] == null) {
                throw new InvalidClassException(
                        layout.name, "unmatched serializable field(s) declared");
            }
            try {
                values[i] = layout.bound[i].get(current);
            } catch (IllegalAccessException impossible) {
                throw new AssertionError(impossible);
            }
        }
        writeValues(layout, values);
    }

    private void writeValues(ObjectStreamClass layout, Object[] values) throws IOException {
        boolean framed = blocks.frame(false);
        for (int i = 0; i < values.length; i++) {
            ObjectStreamField field = layout.fields[i];
            if (field.isPrimitive()) {
                SerialValues.write(data, field.getTypeCode(), values[i]);
            } else {
                write(values[i], field.isUnshared());
            }
        }
        blocks.frame(framed);
    }

    public PutField putFields() throws IOException {
        if (currentFields == null) {
            currentFields = new PutField(active());
        }
        return currentFields;
    }

    public void writeFields() throws IOException {
        if (currentFields == null) {
            throw new NotActiveException("no current PutField object");
        }
        writeValues(currentFields.layout, currentFields.values);
    }

    /** The values that a class writes in place of its fields'. */
    public static class PutField {
        private final ObjectStreamClass layout;
        private final Object[] values;

        PutField(ObjectStreamClass layout) {
            this.layout = layout;
            values = new Object[layout.fields.length];
            for (int i = 0; i < values.length; i++) {
                // What a new array holds is the default of its type.
                values[i] = Array.get(Array.newInstance(layout.fields[i].getType(), 1), 0);
            }
        }

        private void set(String name, Class<?> type, Object value) {
            ObjectStreamField field = layout.getField(name);
            if (field == null || (field.isPrimitive() ? field.getType() : Object.class) != type) {
                throw new IllegalArgumentException("no such field " + name + " with type " + type);
            }
            values[layout.indexOf(name)] = value;
        }

        public void put(String name, boolean value) {
            set(name, boolean.class, value);
        }

        public void put(String name, byte value) {
            set(name, byte.class, value);
        }

        public void put(String name, char value) {
            set(name, char.class, value);
        }

        public void put(String name, short value) {
            set(name, short.class, value);
        }

        public void put(String name, int value) {
            set(name, int.class, value);
        }

        public void put(String name, long value) {
            set(name, long.class, value);
        }

        public void put(String name, float value) {
            set(name, float.class, value);
        }

        public void put(String name, double value) {
            set(name, double.class, value);
        }

        public void put(String name, Object value) {
            set(name, Object.class, value);
        }
    }

    protected void drain() throws IOException {
        blocks.drain();
    }

    @Override
    public void flush() throws IOException {
        blocks.flush();
    }

    @Override
    public void close() throws IOException {
        blocks.close();
    }

    @Override
    public void write(int value) throws IOException {
        data.write(value);
    }

    @Override
    public void write(byte[] bytes, int start, int count) throws IOException {
        data.write(bytes, start, count);
    }

    @Override
    public void writeBoolean(boolean value) throws IOException {
        data.writeBoolean(value);
    }

    @Override
    public void writeByte(int value) throws IOException {
        data.writeByte(value);
    }

    @Override
    public void writeChar(int value) throws IOException {
        data.writeChar(value);
    }

    @Override
    public void writeShort(int value) throws IOException {
        data.writeShort(value);
    }

    @Override
    public void writeInt(int value) throws IOException {
        data.writeInt(value);
    }

    @Override
    public void writeLong(long value) throws IOException {
        data.writeLong(value);
    }

    @Override
    public void writeFloat(float value) throws IOException {
        data.writeFloat(value);
    }

    @Override
    public void writeDouble(double value) throws IOException {
        data.writeDouble(value);
    }

    @Override
    public void writeBytes(String text) throws IOException {
        data.writeBytes(text);
    }

    @Override
    public void writeChars(String text) throws IOException {
        data.writeChars(text);
    }

    @Override
    public void writeUTF(String text) throws IOException {
        data.writeUTF(text);
    }
}
