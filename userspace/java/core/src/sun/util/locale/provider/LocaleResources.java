package sun.util.locale.provider;

import java.text.DateFormat;
import java.util.Calendar;
import java.util.Locale;
import java.util.ResourceBundle;
import sun.util.resources.LocaleData;

/** The symbols and patterns of US English. */
public final class LocaleResources {
    static final String NUMBER = "#,##0.###";
    static final String CURRENCY = "\u00a4#,##0.00";
    static final String PERCENT = "#,##0%";

    // By style: full, long, medium and short.
    private static final String[] TIMES = {"h:mm:ss a zzzz", "h:mm:ss a z", "h:mm:ss a", "h:mm a"};
    private static final String[] DATES = {"EEEE, MMMM d, y", "MMMM d, y", "MMM d, y", "M/d/yy"};

    LocaleResources() {}

    /** A style of -1 leaves that half out. */
    static String pattern(int time, int date) {
        if (time < 0 || date < 0) {
            return time < 0 ? DATES[date] : TIMES[time];
        }
        return DATES[date] + (date <= DateFormat.LONG ? " 'at' " : ", ") + TIMES[time];
    }

    public String getDateTimePattern(int time, int date, Calendar calendar) {
        return pattern(time, date);
    }

    public String[] getNumberPatterns() {
        return new String[] {NUMBER, CURRENCY, PERCENT};
    }

    /** The symbols in the order that DecimalFormatSymbols reads, and room for it to cache two. */
    public Object[] getDecimalFormatSymbolsData() {
        String[] symbols = {".", ",", ";", "%", "0", "#", "-", "E", "\u2030", "\u221e", "NaN"};
        return new Object[] {symbols, null, null};
    }

    public ResourceBundle getJavaTimeFormatData() {
        return new LocaleData().getDateFormatData(Locale.US);
    }

    /** The patterns that join the parts of a locale's name. */
    public String getLocaleName(String key) {
        return switch (key) {
            case "DisplayNamePattern" -> "{0,choice,0#|1#{1}|2#{1} ({2})}";
            case "ListCompositionPattern" -> "{0}, {1}";
            case "ListKeyTypePattern" -> "{0}: {1}";
            default -> null;
        };
    }
}
