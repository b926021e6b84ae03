package java.nio.channels;

import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.OutputStream;
import java.io.OutputStreamWriter;
import java.io.Reader;
import java.io.Writer;
import java.nio.ByteBuffer;
import java.nio.channels.spi.AbstractInterruptibleChannel;
import java.nio.charset.Charset;
import java.nio.charset.CharsetDecoder;
import java.nio.charset.CharsetEncoder;
import java.util.Objects;

/** Turns streams into channels that block, and back. */
public final class Channels {
    private static final int CHUNK = 8192;

    private Channels() {}

    public static InputStream newInputStream(ReadableByteChannel channel) {
        Objects.requireNonNull(channel);
        return new InputStream() {
            @Override
            public int read() throws IOException {
                byte[] one = new byte[1];
                return read(one, 0, 1) < 0 ? -1 : one[0] & 0xff;
            }

            @Override
            public int read(byte[] bytes, int start, int count) throws IOException {
                return count == 0 ? 0 : channel.read(ByteBuffer.wrap(bytes, start, count));
            }

            @Override
            public int available() throws IOException {
                long left = channel instanceof SeekableByteChannel file
                        ? file.size() - file.position()
                        : 0;
                return (int) Math.min(Math.max(left, 0), Integer.MAX_VALUE);
            }

            @Override
            public void close() throws IOException {
                channel.close();
            }
        };
    }

    public static OutputStream newOutputStream(WritableByteChannel channel) {
        Objects.requireNonNull(channel);
        return new OutputStream() {
            @Override
            public void write(int value) throws IOException {
                write(new byte[] {(byte) value}, 0, 1);
            }

            @Override
            public void write(byte[] bytes, int start, int count) throws IOException {
                for (ByteBuffer all = ByteBuffer.wrap(bytes, start, count); all.hasRemaining(); ) {
                    channel.write(all);
                }
            }

            @Override
            public void close() throws IOException {
                channel.close();
            }
        };
    }

    public static ReadableByteChannel newChannel(InputStream in) {
        return new Source(Objects.requireNonNull(in));
    }

    public static WritableByteChannel newChannel(OutputStream out) {
        return new Sink(Objects.requireNonNull(out));
    }

    public static Reader newReader(ReadableByteChannel channel, CharsetDecoder decoder, int size) {
        return new InputStreamReader(newInputStream(channel), decoder.reset());
    }

    public static Reader newReader(ReadableByteChannel channel, Charset charset) {
        return newReader(channel, charset.newDecoder(), -1);
    }

    public static Reader newReader(ReadableByteChannel channel, String charset) {
        return newReader(channel, Charset.forName(charset));
    }

    public static Writer newWriter(WritableByteChannel channel, CharsetEncoder encoder, int size) {
        return new OutputStreamWriter(newOutputStream(channel), encoder.reset());
    }

    public static Writer newWriter(WritableByteChannel channel, String charset) {
        return newWriter(channel, Charset.forName(charset).newEncoder(), -1);
    }

    private abstract static class OfStream<S extends Closeable>
            extends AbstractInterruptibleChannel {
        private final S stream;

        OfStream(S stream) {
            this.stream = stream;
        }

        S stream() throws ClosedChannelException {
            if (!isOpen()) {
                throw new ClosedChannelException();
            }
            return stream;
        }

        @Override
        protected void implCloseChannel() throws IOException {
            stream.close();
        }
    }

    private static final class Source extends OfStream<InputStream> implements ReadableByteChannel {
        Source(InputStream in) {
            super(in);
        }

        @Override
        public int read(ByteBuffer into) throws IOException {
            byte[] bytes = new byte[Math.min(into.remaining(), CHUNK)];
            int done = stream().read(bytes);
            into.put(bytes, 0, Math.max(done, 0));
            return done;
        }
    }

    private static final class Sink extends OfStream<OutputStream> implements WritableByteChannel {
        Sink(OutputStream out) {
            super(out);
        }

        @Override
        public int write(ByteBuffer from) throws IOException {
            byte[] bytes = new byte[from.remaining()];
            from.get(bytes);
            stream().write(bytes);
            return bytes.length;
        }
    }
}
