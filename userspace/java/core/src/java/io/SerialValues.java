package java.io;

/**
 * Primitives and strings, as an object stream holds them. A type is a descriptor's first letter.
 */
final class SerialValues {
    private SerialValues() {}

    static void write(DataOutput out, char type, Object box) throws IOException {
        switch (type) {
            case 'Z' -> out.writeBoolean((Boolean) box);
            case 'B' -> out.writeByte((Byte) box);
            case 'C' -> out.writeChar((Character) box);
            case 'S' -> out.writeShort((Short) box);
            case 'I' -> out.writeInt((Integer) box);
            case 'J' -> out.writeLong((Long) box);
            case 'F' -> out.writeFloat((Float) box);
            default -> out.writeDouble((Double) box);
        }
    }

    static Object read(DataInput in, char type) throws IOException {
        return switch (type) {
            case 'Z' -> (Object) in.readBoolean();
            case 'B' -> (Object) in.readByte();
            case 'C' -> (Object) in.readChar();
            case 'S' -> (Object) in.readShort();
            case 'I' -> (Object) in.readInt();
            case 'J' -> (Object) in.readLong();
            case 'F' -> (Object) in.readFloat();
            default -> (Object) in.readDouble();
        };
    }

    /** The modified UTF-8 of DataOutput, but of any length. */
    static byte[] encode(String text) {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream(text.length());
        for (char unit : text.toCharArray()) {
            if (unit != 0 && unit < 0x80) {
                bytes.write(unit);
                continue;
            }
            if (unit < 0x800) {
                bytes.write(0xc0 | unit >> 6);
            } else {
                bytes.write(0xe0 | unit >> 12);
                bytes.write(0x80 | unit >> 6 & 0x3f);
            }
            bytes.write(0x80 | unit & 0x3f);
        }
        return bytes.toByteArray();
    }

    /** Reads that many bytes of it. A length that lies costs no more than the bytes that come. */
    static String decode(DataInput in, long length) throws IOException {
        StringBuilder text = new StringBuilder();
        for (long left = length; left > 0; left--) {
            int first = in.readUnsignedByte();
            int more = first < 0x80 ? 0 : first >> 5 == 0b110 ? 1 : first >> 4 == 0b1110 ? 2 : -1;
            int unit = more == 0 ? first : first & 0x3f >> more;
            for (; more > 0; more--, left--) {
                int next = in.readUnsignedByte();
                more = next >> 6 == 0b10 ? more : -1;
                unit = unit << 6 | next & 0x3f;
            }
            if (more < 0 || left <= 0) {
                throw new UTFDataFormatException("malformed input");
            }
            text.append((char) unit);
        }
        return text.toString();
    }
}
