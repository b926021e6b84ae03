package java.io;

import dalvik.system.VMStack;
import java.lang.reflect.Proxy;
import jdk.internal.misc.VM;
import libcore.reflect.Descriptors;

/**
 * Reads graphs of objects that a JVM or {@link ObjectOutputStream} wrote. As on Android 9, it has
 * no filters. A class that is missing fails the whole read, unless only a dropped field needs it.
 */
@SuppressWarnings("this-escape")
public class ObjectInputStream extends InputStream implements ObjectInput, ObjectStreamConstants {
    private final BlockInput blocks;
    private final ObjectReader reader;
    private final DataInputStream data;
    boolean resolves;

    public ObjectInputStream(InputStream in) throws IOException {
        reader = new ObjectReader(this, in);
        blocks = reader.blocks;
        data = reader.data;
        readStreamHeader();
        blocks.unframe(true);
    }

    protected void readStreamHeader() throws IOException {
        int header = data.readInt();
        if (header != (STREAM_MAGIC << Short.SIZE | STREAM_VERSION)) {
            throw new StreamCorruptedException(
                    String.format("invalid stream header: %08X", header));
        }
    }

    @Override
    public final Object readObject() throws IOException, ClassNotFoundException {
        return reader.readForCaller(false);
    }

    public Object readUnshared() throws IOException, ClassNotFoundException {
        return reader.readForCaller(true);
    }

    public void defaultReadObject() throws IOException, ClassNotFoundException {
        reader.readOwnFields();
    }

    public GetField readFields() throws IOException, ClassNotFoundException {
        return reader.readFields();
    }

    public void registerValidation(ObjectInputValidation validation, int priority)
            throws NotActiveException, InvalidObjectException {
        reader.validateLater(validation, priority);
    }

    protected ObjectStreamClass readClassDescriptor() throws IOException, ClassNotFoundException {
        return reader.readDescriptor();
    }

    /** The loader of the nearest caller that is not of the boot class path. */
    private static ClassLoader callersLoader() {
        Class<?> caller;
        for (int depth = 1; (caller = VMStack.getStackClass(depth)) != null; depth++) {
            if (!VM.isSystemDomainLoader(caller.getClassLoader())) {
                return caller.getClassLoader();
            }
        }
        return null;
    }

    protected Class<?> resolveClass(ObjectStreamClass layout)
            throws IOException, ClassNotFoundException {
        Class<?> primitive = Descriptors.primitiveNamed(layout.getName());
        return primitive != null
                ? primitive : Class.forName(layout.getName(), false, callersLoader());
    }

    protected Class<?> resolveProxyClass(String[] names)
            throws IOException, ClassNotFoundException {
        Class<?>[] interfaces = new Class<?>[names.length];
        for (int i = 0; i < names.length; i++) {
            interfaces[i] = Class.forName(names[i], false, callersLoader());
        }
        try {
            return Proxy.getProxyClass(callersLoader(), interfaces);
        } catch (IllegalArgumentException refusal) {
            throw new ClassNotFoundException(null, refusal);
        }
    }

    protected Object resolveObject(Object object) throws IOException {
        return object;
    }

    protected boolean enableResolveObject(boolean enable) {
        boolean was = resolves;
        resolves = enable;
        return was;
    }

    /** The values of a class's fields, as the stream has them. */
    public static class GetField {
        final ObjectStreamClass layout;
        final Object[] values;

        GetField(ObjectStreamClass layout, Object[] values) {
            this.layout = layout;
            this.values = values;
        }

        public ObjectStreamClass getObjectStreamClass() {
            return layout;
        }

        public boolean defaulted(String name) throws IOException {
            if (layout.indexOf(name) < 0
                    && ObjectStreamClass.lookupAny(layout.type).indexOf(name) < 0) {
                throw new IllegalArgumentException("no such field " + name);
            }
            return layout.indexOf(name) < 0;
        }

        public Object get(String name, Object otherwise) throws IOException {
            return defaulted(name) ? otherwise : values[layout.indexOf(name)];
        }

        public boolean get(String name, boolean otherwise) throws IOException {
            return (Boolean) get(name, (Object) otherwise);
        }

        public byte get(String name, byte otherwise) throws IOException {
            return (Byte) get(name, (Object) otherwise);
        }

        public char get(String name, char otherwise) throws IOException {
            return (Character) get(name, (Object) otherwise);
        }

        public short get(String name, short otherwise) throws IOException {
            return (Short) get(name, (Object) otherwise);
        }

        public int get(String name, int otherwise) throws IOException {
            return (Integer) get(name, (Object) otherwise);
        }

        public long get(String name, long otherwise) throws IOException {
            return (Long) get(name, (Object) otherwise);
        }

        public float get(String name, float otherwise) throws IOException {
            return (Float) get(name, (Object) otherwise);
        }

        public double get(String name, double otherwise) throws IOException {
            return (Double) get(name, (Object) otherwise);
        }
    }

    @Override
    public int read() throws IOException {
        return blocks.read();
    }

    @Override
    public int read(byte[] bytes, int start, int count) throws IOException {
        return blocks.read(bytes, start, count);
    }

    @Override
    public int available() throws IOException {
        return blocks.available();
    }

    @Override
    public void close() throws IOException {
        blocks.close();
    }

    @SuppressWarnings("deprecation")
    @Override
    public String readLine() throws IOException {
        return data.readLine();
    }

    @Override
    public boolean readBoolean() throws IOException {
        return data.readBoolean();
    }

    @Override
    public byte readByte() throws IOException {
        return data.readByte();
    }

    @Override
    public char readChar() throws IOException {
        return data.readChar();
    }

    @Override
    public short readShort() throws IOException {
        return data.readShort();
    }

    @Override
    public int readInt() throws IOException {
        return data.readInt();
    }

    @Override
    public long readLong() throws IOException {
        return data.readLong();
    }

    @Override
    public float readFloat() throws IOException {
        return data.readFloat();
    }

    @Override
    public double readDouble() throws IOException {
        return data.readDouble();
    }

    @Override
    public int readUnsignedByte() throws IOException {
        return data.readUnsignedByte();
    }

    @Override
    public int readUnsignedShort() throws IOException {
        return data.readUnsignedShort();
    }

    @Override
    public String readUTF() throws IOException {
        return data.readUTF();
    }

    @Override
    public void readFully(byte[] bytes) throws IOException {
        data.readFully(bytes);
    }

    @Override
    public void readFully(byte[] bytes, int start, int count) throws IOException {
        data.readFully(bytes, start, count);
    }

    @Override
    public int skipBytes(int count) throws IOException {
        return data.skipBytes(count);
    }
}
