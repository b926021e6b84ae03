/**
 * The corners of arithmetic, branches, arrays and calls. Values come through methods, so that javac
 * folds none.
 */
public final class Instructions {
    private static volatile long counter;
    private static byte staticByte;
    private byte small;
    private char letter;
    private volatile double weight;

    private Instructions() {
    }

    public static void main(String[] arguments) throws Throwable {
        Check.all(Instructions.class);
    }

    static int of(int value) {
        return value;
    }

    static long of(long value) {
        return value;
    }

    static float of(float value) {
        return value;
    }

    static double of(double value) {
        return value;
    }

    static void testIntegersWrap() {
        Check.equal(Integer.MIN_VALUE, of(Integer.MAX_VALUE) + 1);
        Check.equal(Integer.MIN_VALUE, of(Integer.MIN_VALUE) / of(-1));
        Check.equal(0, of(Integer.MIN_VALUE) % -1);
        Check.equal(Long.MIN_VALUE, of(Long.MIN_VALUE) / of(-1L));
        Check.equal(Long.MIN_VALUE, -of(Long.MIN_VALUE));
        Check.equal(-1, of(-7) % 3);
        Check.equal(-2, of(-7) / 3);
        Check.equal(1007, 1000 - of(-7));
    }

    static void testShiftsUseTheLowBitsOfTheirDistance() {
        Check.equal(2, of(1) << of(33));
        Check.equal(1L << 33, of(1L) << of(97));
        Check.equal(1, of(-1) >>> -1);
        Check.equal(-1L, of(-8L) >> of(3));
        Check.equal(15L, of(-1L) >>> 60);
    }

    static void testDividingAnIntegerByZeroThrows() {
        Check.thrown(ArithmeticException.class, "divide by zero", () -> of(of(1) / of(0)));
        Check.thrown(ArithmeticException.class, "divide by zero", () -> of(of(1L) % of(0L)));
        Check.equal(Double.NEGATIVE_INFINITY, of(1.0) / of(-0.0));
    }

    static void testConversionsSaturate() {
        Check.equal(0, (int) of(Float.NaN));
        Check.equal(Integer.MAX_VALUE, (int) of(1e20));
        Check.equal(Long.MIN_VALUE, (long) of(Float.NEGATIVE_INFINITY));
        Check.equal((byte) -128, (byte) of(128));
        Check.equal(65535, (int) (char) of(-1));
        Check.equal(9.007199E15f, (float) of(9007199254740993L));
        Check.equal(-1.5, of(-5.5) % of(2.0));
    }

    static void testNothingIsOrderedWithNan() {
        double nan = of(Double.NaN);
        Check.that(!(nan < 1) && !(nan > 1) && !(nan <= nan) && !(nan >= nan) && nan != nan);
        Check.that(of(0f) == of(-0f) && of(-1L) < of(1L << 40));
    }

    static int choose(int key) {
        switch (key) {
            case Integer.MIN_VALUE: return 1;
            case -1000: return 2;
            case 7: return 3;
            case Integer.MAX_VALUE: return 4;
            default: break;
        }
        switch (key) {
            case -1: return 5;
            case 0: return 6;
            case 1: return 7;
            case 2: return 8;
            default: return 0;
        }
    }

    static void testSwitchesFindTheirCase() {
        int[] keys = {Integer.MIN_VALUE, -1000, 7, Integer.MAX_VALUE, -1, 0, 1, 2};
        for (int place = 0; place < keys.length; place++) {
            Check.equal(place + 1, choose(keys[place]));
        }
        Check.equal(0, choose(3) + choose(-2) + choose(Integer.MIN_VALUE + 1));
    }

    static void testNarrowValuesKeepTheirSign() {
        byte[] bytes = {-1, 2, -3, 4, -5};
        short[] shorts = {-1, 300, -300};
        char[] letters = {0xffff, 'a', 'b'};
        long[] longs = {Long.MIN_VALUE, 1, 1L << 40};
        Check.equal(-5 - 300 + 0xffff + (1L << 40), bytes[4] + shorts[2] + letters[0] + longs[2]);
        Instructions holder = new Instructions();
        holder.small = bytes[0];
        holder.letter = letters[0];
        holder.weight = 0.25;
        staticByte = bytes[2];
        counter += longs[2];
        Check.equal(65531.25, holder.small + holder.letter + staticByte + holder.weight);
        Check.equal(1L << 40, counter);
    }

    static void testArraysAreChecked() {
        int[] three = new int[3];
        Object[] strings = new String[1];
        Check.thrown(ArrayIndexOutOfBoundsException.class, "length=3; index=3", () -> three[3]++);
        Check.thrown(ArrayIndexOutOfBoundsException.class, "length=3; index=-1",
                () -> three[of(-1)] = 1);
        Check.thrown(NegativeArraySizeException.class, "-2", () -> of(new long[of(-2)].length));
        Check.thrown(ArrayStoreException.class, "java.lang.Integer cannot be stored",
                () -> strings[0] = 1);
        int[][][] cube = new int[2][3][4];
        Check.equal(4, cube[1][2].length);
    }

    static void testArraycopyMayOverlapAndStopsAtAMisfit() {
        long[] longs = {1, 2, 3, 4};
        System.arraycopy(longs, 0, longs, 1, 3);
        Check.equal(new long[] {1, 1, 2, 3}, longs);
        String[] target = new String[3];
        Check.thrown(ArrayStoreException.class,
                () -> System.arraycopy(new Object[] {"a", 1, "c"}, 0, target, 0, 3));
        Check.equal(new String[] {"a", null, null}, target);
        Check.thrown(
                ArrayStoreException.class, () -> System.arraycopy(longs, 0, new double[4], 0, 1));
        Check.thrown(ArrayIndexOutOfBoundsException.class,
                () -> System.arraycopy(longs, 1, longs, 0, Integer.MAX_VALUE));
    }

    static void testNullIsNamedAsOnAndroid() {
        String text = of(0) == 0 ? null : "";
        Instructions holder = text == null ? null : new Instructions();
        Check.thrown(NullPointerException.class,
                "Attempt to invoke virtual method 'int java.lang.String.length()'"
                        + " on a null object reference",
                () -> text.length());
        Check.thrown(
                NullPointerException.class, "Attempt to read from field 'char Instructions.letter'",
                () -> of(holder.letter));
    }

    static void testCastsKnowArraysAndInterfaces() {
        Object matrix = new String[1][1];
        Check.that(matrix instanceof Comparable<?>[][] && matrix instanceof Object[]
                && matrix instanceof Cloneable);
        Check.that(!(matrix instanceof String[]) && !((Object) new int[0] instanceof Object[]));
        Check.thrown(ClassCastException.class,
                "java.lang.String[][] cannot be cast to java.lang.Runnable",
                () -> ((Runnable) matrix).run());
    }

    static double sum(long a, int b, double c, float d, long e, short f, Object g) {
        return a + b + c + d + e + f + g.hashCode();
    }

    static void testManyArgumentsArriveInOrder() {
        Check.equal(1111111.0 + (1L << 40),
                sum(1, 10, 100, 1000, 10000 + (1L << 40), (short) 0, 1100000));
    }

    static void testStringsAgreeWithTheirBytecode() {
        String wide = "zygote \u5b75\u5316\u5668";
        Check.equal('\u5316', wide.charAt(8));
        Check.equal(new StringBuilder("zygote ").append('\u5b75').append("\u5316\u5668").toString(),
                wide);
        Check.equal(java.util.Arrays.hashCode(wide.toCharArray()) - (int) 819628286980801L,
                wide.hashCode());
        Check.that(wide.startsWith("zy") && wide.indexOf('\u5668') == 9
                && "abca".indexOf('a', 1) == 3);
        Check.that("abc".indexOf('a', -5) == 0 && "abc".indexOf('a', 9) == -1
                && "\u00e9".compareTo("e") == 132);
        Check.that(new String("literal").intern() == "literal" && "\0\ud800".length() == 2);
        Check.thrown(StringIndexOutOfBoundsException.class, () -> wide.charAt(10));
    }
}
