import java.util.Random;
import java.util.StringJoiner;

/**
 * Prints the program Tangle, which is made at random from a seed. Its methods have few locals or
 * hundreds, and change them in loops, handlers and the middle of expressions. Each prints a hash of
 * them all, so a register that the dexer gives out wrongly shows.
 */
public final class Tangler {
    private static final String[] TYPES = {"int", "long", "double", "String"};
    private static final int[] LOCALS_OF_EACH_TYPE = {1, 1, 2, 2, 2, 3, 3, 4, 6, 60};
    private static final String HELPERS = """
        static long hash;
        int field;
        static void mix(long value) { hash = hash * 31 + value; }
        static void mix(double value) { mix(Double.doubleToLongBits(value)); }
        static void mix(Object value) { mix(String.valueOf(value).hashCode()); }
        static int risky(int x) { mix(x); if (x % 5 == 0) throw new Error(); return x; }
        static long five(int a, long b, double c) { mix(c); return a - b; }
        long many(long a, String b, int c, double d, int e) { mix(b); mix(d); return a - c * e; }
        static String brief(String text) { return "s" + text.hashCode() % 99; }
        """;

    private final Random random;
    private int locals;
    private int names;

    private Tangler(long seed) {
        random = new Random(seed);
    }

    private String pick(String... choices) {
        return choices[random.nextInt(choices.length)];
    }

    /** Fills in each hole: `#i` is an expression, `@i` a local, and `#?` a condition. */
    private String fill(String pattern, int depth) {
        StringBuilder out = new StringBuilder();
        for (int at = 0; at < pattern.length(); at++) {
            switch (pattern.charAt(at)) {
                case '@' -> out.append(pattern.charAt(++at)).append(random.nextInt(locals));
                case '#' -> out.append(fill(choose(pattern.charAt(++at), depth), depth - 1));
                default -> out.append(pattern.charAt(at));
            }
        }
        return out.toString();
    }

    private String choose(char hole, int depth) {
        if (hole == '!') {
            return depth <= 1 ? pick("@i = #i;", "@l = #l;") : statement();
        }
        boolean isLeaf = depth <= 0 || random.nextInt(4) == 0;
        return "(" + (isLeaf ? leaf(hole) : operation(hole)) + ")";
    }

    private String leaf(char type) {
        return switch (type) {
            case 'i' -> pick("@i", "@i", "@i", "@i++", "--@i", "field",
                    pick("0", "1", "-128", "128", "-32768", "32768", "65536", "0x80000000"));
            case 'l' -> pick("@l", "@l", "@l--", pick("0L", "-70000L", "1L << 48", "1L << 33"));
            case 'd' -> pick("@d", "@d", "@d++", "-2.5");
            case 'S' -> pick("@S", "@S", "\"text\"", "(String) null");
            default -> pick("@i < @i", "0 >= @i", "@S == null", "flags[@i & 3]");
        };
    }

    private String operation(char type) {
        String operator = pick("+", "-", "*", "/", "%", "&", "|", "^", "<<", ">>", ">>>");
        String common = pick("#? ? #T : #T", "@T = #T").replace('T', type);
        return switch (type) {
            case 'i' -> pick(common, "#i " + operator + " #i", "#i " + operator + " #i",
                    "(int) #l", "(int) (byte) #d", "risky(#i)", "#S.length()", "field += #i",
                    "(int) bytes[#i & 7]++", "@i += #i");
            case 'l' -> pick(common, "#l " + operator + " #l", "(long) #i", "five(#i, #l, #d)",
                    "many(#l, #S, #i, #d, #i)", "longs[@i++ & 3] += #l", "-#l");
            case 'd' -> pick(common, "#d - #d", "#d * #d", "(double) #l", "(double) (float) #i");
            case 'S' -> pick(common, "brief(#S + #i + #l)", "(String) (Object) #S");
            default -> pick("#i <= #i", "#l > #l", "#d < #d", "#? && #?", "#? || !#?",
                    "flags[#i & 3] = #?", "(Object) #S instanceof String");
        };
    }

    private String statement() {
        return pick("@i = #i;", "@l = #l;", "@d = #d;", "@S = #S;", "@S = null;", "mix(#l);",
                "@i = @i; @l = @l;", "{ long N = @l; #! @l = N; }", "{ String N = #S; #! mix(N); }",
                "if (#?) { #! #! }", "if (#?) { #! } else { #! }", "synchronized (this) { #! }",
                "for (int N = 0; N < 3; N++) { #! if (#?) continue; #! if (#?) break; #! }",
                "{ int N = 3; do { #! #! } while (--N > 0); }",
                "{ int N = 3; while (N-- > 0) { @i += @i * 70000; longs[N] = 7; } }",
                "switch (#i & 3) { case 0: #! case 1: #! break; case 3: break; default: #! }",
                "@l = #l + switch (#i) { case 1, 900 -> #l; default -> {"
                        + " for (int N = 0; N < 2; N++) @l += #l; yield #l; } };",
                "try { #! #! } catch (Error N) { #! } catch (RuntimeException N) { #! }",
                "try { #! #! } catch (Throwable N) { mix(N.getClass()); } finally { #! }")
                .replace("N =", "n" + ++names + " =").replaceAll("\\bN\\b", "n" + names) + "\n";
    }

    private String method(int number) {
        locals = LOCALS_OF_EACH_TYPE[number % LOCALS_OF_EACH_TYPE.length];
        StringBuilder start = new StringBuilder();
        StringBuilder end = new StringBuilder();
        for (String type : TYPES) {
            for (int index = 0; index < locals; index++) {
                String name = type.substring(0, 1) + index;
                String value = (type.equals("String") ? "\"\" + " : "") + "seed + " + index;
                start.append(index == 0 ? "" : type + " " + name + " = " + value + ";\n");
                end.append(random.nextInt(4) == 0 ? "" : "mix(" + name + ");");
            }
        }
        StringJoiner body = new StringJoiner(" } catch (Throwable t) { mix(1); }\ntry { ");
        for (int count = 0; count < 4; count++) {
            body.add(fill("#! #!", 4));
        }
        return "void m" + number + "(int i0, long l0, int seed, double d0, String S0) {\n" + start
                + "try { " + body + " } finally { " + end + " } }\n";
    }

    /** The arguments are the seed, and how many methods. */
    public static void main(String[] arguments) {
        Tangler tangler = new Tangler(Long.parseLong(arguments[0]));
        StringBuilder calls = new StringBuilder();
        System.out.println("public class Tangle {\n" + HELPERS + "boolean[] flags = new boolean[4];"
                + " byte[] bytes = {1, -2, 3, 4, 5, 6}; long[] longs = {1, 2, 3, 4};");
        for (int number = 0; number < Integer.parseInt(arguments[1]); number++) {
            System.out.println(tangler.method(number));
            calls.append("hash = 0; for (int s = 1; s < 9; s++) try { it.m" + number
                    + "(s * 7, -s, s, s / 3.0, \"a\"); } catch (Throwable t) { mix(2); }"
                    + " System.out.println(\"m" + number + " \" + hash);\n");
        }
        System.out.println("public static void main(String[] arguments) {"
                + " Tangle it = new Tangle();\n" + calls + "} }");
    }
}
