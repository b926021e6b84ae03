package java.text;

import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;

/**
 * Orders text as a dictionary does: by letters, then by accents, then with small letters first.
 * Letters keep Unicode's order, after digits and signs. Android has ICU's rules for each language.
 */
public abstract class Collator implements Comparator<Object>, Cloneable {
    public static final int PRIMARY = 0;
    public static final int SECONDARY = 1;
    public static final int TERTIARY = 2;
    public static final int IDENTICAL = 3;
    public static final int NO_DECOMPOSITION = 0;
    public static final int CANONICAL_DECOMPOSITION = 1;
    public static final int FULL_DECOMPOSITION = 2;

    private int strength = TERTIARY;
    private int decomposition = NO_DECOMPOSITION;

    protected Collator() {}

    public static Collator getInstance() {
        return new Dictionary();
    }

    public static Collator getInstance(Locale locale) {
        return new Dictionary();
    }

    public abstract int compare(String one, String other);

    public abstract CollationKey getCollationKey(String text);

    @Override
    public int compare(Object one, Object other) {
        return compare((String) one, (String) other);
    }

    public boolean equals(String one, String other) {
        return compare(one, other) == 0;
    }

    public int getStrength() {
        return strength;
    }

    public void setStrength(int strength) {
        if (strength < PRIMARY || strength > IDENTICAL) {
            throw new IllegalArgumentException("Incorrect comparison level.");
        }
        this.strength = strength;
    }

    public int getDecomposition() {
        return decomposition;
    }

    public void setDecomposition(int decomposition) {
        if (decomposition < NO_DECOMPOSITION || decomposition > FULL_DECOMPOSITION) {
            throw new IllegalArgumentException("Wrong decomposition mode.");
        }
        this.decomposition = decomposition;
    }

    @Override
    public Object clone() {
        try {
            return super.clone();
        } catch (CloneNotSupportedException impossible) {
            throw new AssertionError(impossible);
        }
    }

    private static final class Dictionary extends Collator {
        @Override
        public int compare(String one, String other) {
            return Integer.signum(weights(one).compareTo(weights(other)));
        }

        @Override
        public CollationKey getCollationKey(String text) {
            return text == null ? null : new Key(text, weights(text));
        }

        private String decomposed(String text) {
            for (int i = 0; i < text.length(); i++) {
                // ASCII has no accents, and need not wait for the normalizer's tables.
                if (text.charAt(i) >= 0x80) {
                    boolean isFull = getDecomposition() == FULL_DECOMPOSITION;
                    return Normalizer.normalize(
                            text, isFull ? Normalizer.Form.NFKD : Normalizer.Form.NFD);
                }
            }
            return text;
        }

        /** A string that sorts as the text should: each level in turn, with a 0 after it. */
        private String weights(String text) {
            StringBuilder letters = new StringBuilder();
            StringBuilder accents = new StringBuilder();
            StringBuilder cases = new StringBuilder();
            for (char unit : decomposed(text).toCharArray()) {
                if (Character.getType(unit) == Character.NON_SPACING_MARK) {
                    accents.append(unit);
                } else {
                    letters.append(
                            Character.isLetter(unit) ? '3' : Character.isDigit(unit) ? '2' : '1');
                    letters.append(Character.toLowerCase(unit));
                    accents.append('\1');
                    cases.append(Character.isUpperCase(unit) ? '2' : '1');
                }
            }
            List<CharSequence> levels = Arrays.asList(letters, accents, cases, text);
            return String.join("\0", levels.subList(0, getStrength() + 1));
        }
    }

    private static final class Key extends CollationKey {
        private final String weights;

        Key(String text, String weights) {
            super(text);
            this.weights = weights;
        }

        @Override
        public int compareTo(CollationKey other) {
            return Integer.signum(weights.compareTo(((Key) other).weights));
        }

        @Override
        public byte[] toByteArray() {
            return weights.getBytes(StandardCharsets.UTF_16BE);
        }

        @Override
        public boolean equals(Object object) {
            return object instanceof Key other && weights.equals(other.weights);
        }

        @Override
        public int hashCode() {
            return weights.hashCode();
        }
    }
}
