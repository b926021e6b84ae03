package sun.util.locale.provider;

import java.text.BreakIterator;
import java.text.CharacterIterator;
import java.text.spi.BreakIteratorProvider;
import java.util.List;
import java.util.Locale;
import java.util.NavigableSet;
import java.util.TreeSet;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Cuts text into characters, words, lines or sentences, each by one pattern. That serves languages
 * with spaces. Android has ICU's rules and dictionaries.
 */
final class Breaks extends BreakIterator {
    private static final String LETTERS = "[\\p{L}\\p{M}\\p{N}_]++";

    /** Gives the four kinds. */
    static final class Provider extends BreakIteratorProvider {
        @Override
        public BreakIterator getCharacterInstance(Locale locale) {
            return new Breaks("\\X");
        }

        @Override
        public BreakIterator getWordInstance(Locale locale) {
            String joiner = "(?:['\u2019.]|(?<=\\d),(?=\\d))";
            return new Breaks(LETTERS + "(?:" + joiner + LETTERS + ")*+|\\h++|\\X");
        }

        @Override
        public BreakIterator getLineInstance(Locale locale) {
            return new Breaks("[^\\s-]*+-*+[ \\t]*+\\R?");
        }

        @Override
        public BreakIterator getSentenceInstance(Locale locale) {
            return new Breaks("(?s).+?(?:[.!?][\"')]*+\\s++(?!\\p{Ll})|\\z)");
        }

        @Override
        public Locale[] getAvailableLocales() {
            return LocaleProviderAdapter.locales();
        }
    }

    private final Pattern piece;
    private CharacterIterator text;
    /** Never changed in place, so a clone may share it. */
    private NavigableSet<Integer> boundaries;
    private int current;

    private Breaks(String piece) {
        this.piece = Pattern.compile(piece);
        setText("");
    }

    @Override
    public void setText(CharacterIterator given) {
        text = given;
        StringBuilder all = new StringBuilder();
        for (int i = text.getBeginIndex(); i < text.getEndIndex(); i++) {
            all.append(text.setIndex(i));
        }
        boundaries = new TreeSet<>(List.of(text.getBeginIndex(), text.getEndIndex()));
        for (Matcher found = piece.matcher(all); found.find(); ) {
            boundaries.add(text.getBeginIndex() + found.end());
        }
        first();
    }

    @Override
    public CharacterIterator getText() {
        return text;
    }

    private int moveTo(Integer boundary) {
        if (boundary == null) {
            return DONE;
        }
        current = boundary;
        return current;
    }

    private int checked(int offset) {
        if (offset < text.getBeginIndex() || offset > text.getEndIndex()) {
            throw new IllegalArgumentException("offset out of bounds");
        }
        return offset;
    }

    @Override
    public int current() {
        return current;
    }

    @Override
    public int first() {
        return moveTo(boundaries.first());
    }

    @Override
    public int last() {
        return moveTo(boundaries.last());
    }

    @Override
    public int following(int offset) {
        return moveTo(boundaries.higher(checked(offset)));
    }

    @Override
    public int preceding(int offset) {
        return moveTo(boundaries.lower(checked(offset)));
    }

    @Override
    public int previous() {
        return preceding(current);
    }

    @Override
    public int next() {
        return following(current);
    }

    @Override
    public int next(int count) {
        int reached = current;
        for (int step = 0; step < Math.abs(count); step++) {
            reached = count > 0 ? next() : previous();
        }
        return reached;
    }
}
