package java.io;

import java.nio.channels.FileChannel;
import libcore.io.Linux;
import sun.nio.ch.FileChannelImpl;

/** A file that is read and written at any position, with one system call for each use. */
public class RandomAccessFile implements DataInput, DataOutput, Closeable {
    private final FileDescriptor descriptor;
    private final int flags;
    /** Neither has a buffer, so they share the file's position. */
    private final DataInputStream in;
    private final DataOutputStream out;
    private FileChannel channel;

    public RandomAccessFile(String path, String mode) throws FileNotFoundException {
        this(new File(path), mode);
    }

    public RandomAccessFile(File file, String mode) throws FileNotFoundException {
        flags = switch (mode) {
            case "r" -> Linux.O_RDONLY;
            case "rw" -> Linux.O_RDWR | Linux.O_CREAT;
            case "rws", "rwd" -> Linux.O_RDWR | Linux.O_CREAT | Linux.O_SYNC;
            default -> throw new IllegalArgumentException("Illegal mode \"" + mode
                    + "\" must be one of \"r\", \"rw\", \"rws\", or \"rwd\"");
        };
        descriptor = FileDescriptor.open(file, flags);
        in = new DataInputStream(new FileInputStream(descriptor));
        out = new DataOutputStream(new FileOutputStream(descriptor));
    }

    public final FileDescriptor getFD() throws IOException {
        return descriptor;
    }

    public final synchronized FileChannel getChannel() {
        if (channel == null) {
            channel = FileChannelImpl.of(descriptor, flags);
        }
        return channel;
    }

    public long getFilePointer() throws IOException {
        return descriptor.seek(0, Linux.SEEK_CUR);
    }

    public void seek(long position) throws IOException {
        if (position < 0) {
            throw new IOException("Negative seek offset");
        }
        descriptor.seek(position, Linux.SEEK_SET);
    }

    public long length() throws IOException {
        return descriptor.stat().size;
    }

    public void setLength(long length) throws IOException {
        Linux.check(Linux.ftruncate(descriptor.getInt$(), length), "ftruncate");
        seek(Math.min(getFilePointer(), length));
    }

    @Override
    public void close() throws IOException {
        descriptor.close$();
        if (channel != null) {
            channel.close();
        }
    }

    public int read() throws IOException {
        return descriptor.read();
    }

    public int read(byte[] bytes) throws IOException {
        return descriptor.read(bytes, 0, bytes.length);
    }

    public int read(byte[] bytes, int start, int count) throws IOException {
        return descriptor.read(bytes, start, count);
    }

    @Override
    public int skipBytes(int count) throws IOException {
        long skipped = Math.max(Math.min(count, length() - getFilePointer()), 0);
        descriptor.seek(skipped, Linux.SEEK_CUR);
        return (int) skipped;
    }

    @Override
    public final String readLine() throws IOException {
        StringBuilder line = new StringBuilder();
        int next;
        while ((next = read()) >= 0 && next != '\n' && next != '\r') {
            line.append((char) next);
        }
        if (next == '\r') {
            long after = getFilePointer();
            seek(read() == '\n' ? after + 1 : after);
        }
        return next < 0 && line.length() == 0 ? null : line.toString();
    }

    @Override
    public void write(int value) throws IOException {
        out.write(value);
    }

    @Override
    public void write(byte[] bytes) throws IOException {
        out.write(bytes);
    }

    @Override
    public void write(byte[] bytes, int start, int count) throws IOException {
        out.write(bytes, start, count);
    }

    @Override
    public boolean readBoolean() throws IOException {
        return in.readBoolean();
    }

    @Override
    public byte readByte() throws IOException {
        return in.readByte();
    }

    @Override
    public char readChar() throws IOException {
        return in.readChar();
    }

    @Override
    public short readShort() throws IOException {
        return in.readShort();
    }

    @Override
    public int readInt() throws IOException {
        return in.readInt();
    }

    @Override
    public long readLong() throws IOException {
        return in.readLong();
    }

    @Override
    public float readFloat() throws IOException {
        return in.readFloat();
    }

    @Override
    public double readDouble() throws IOException {
        return in.readDouble();
    }

    @Override
    public int readUnsignedByte() throws IOException {
        return in.readUnsignedByte();
    }

    @Override
    public int readUnsignedShort() throws IOException {
        return in.readUnsignedShort();
    }

    @Override
    public String readUTF() throws IOException {
        return in.readUTF();
    }

    @Override
    public void readFully(byte[] bytes) throws IOException {
        in.readFully(bytes);
    }

    @Override
    public void readFully(byte[] bytes, int start, int count) throws IOException {
        in.readFully(bytes, start, count);
    }

    @Override
    public void writeBoolean(boolean value) throws IOException {
        out.writeBoolean(value);
    }

    @Override
    public void writeByte(int value) throws IOException {
        out.writeByte(value);
    }

    @Override
    public void writeChar(int value) throws IOException {
        out.writeChar(value);
    }

    @Override
    public void writeShort(int value) throws IOException {
        out.writeShort(value);
    }

    @Override
    public void writeInt(int value) throws IOException {
        out.writeInt(value);
    }

    @Override
    public void writeLong(long value) throws IOException {
        out.writeLong(value);
    }

    @Override
    public void writeFloat(float value) throws IOException {
        out.writeFloat(value);
    }

    @Override
    public void writeDouble(double value) throws IOException {
        out.writeDouble(value);
    }

    @Override
    public void writeBytes(String text) throws IOException {
        out.writeBytes(text);
    }

    @Override
    public void writeChars(String text) throws IOException {
        out.writeChars(text);
    }

    @Override
    public void writeUTF(String text) throws IOException {
        out.writeUTF(text);
    }
}
