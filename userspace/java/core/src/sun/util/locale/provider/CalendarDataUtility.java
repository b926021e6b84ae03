package sun.util.locale.provider;

import java.util.Calendar;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import sun.util.resources.LocaleData;

/** The rules of the week, and the names of a calendar's fields. */
public final class CalendarDataUtility {
    private static final int STANDALONE = 0x8000;
    /** Where weeks are ISO's: from Monday, and the first has four days. Elsewhere, the US's. */
    private static final String ISO_COUNTRIES =
            "AT BE BG CH CZ DE DK EE ES FI FR GB GR HU IE IS IT LT LU NL NO PL RU SE SK";

    private CalendarDataUtility() {}

    public static Locale findRegionOverride(Locale locale) {
        return locale;
    }

    private static boolean hasIsoWeeks(Locale locale) {
        return locale.getCountry().length() == 2 && ISO_COUNTRIES.contains(locale.getCountry());
    }

    public static int retrieveFirstDayOfWeek(Locale locale) {
        return hasIsoWeeks(locale) ? Calendar.MONDAY : Calendar.SUNDAY;
    }

    public static int retrieveMinimalDaysInFirstWeek(Locale locale) {
        return hasIsoWeeks(locale) ? 4 : 1;
    }

    private static int firstValue(int field) {
        return field == Calendar.DAY_OF_WEEK ? Calendar.SUNDAY : 0;
    }

    /** Null for another calendar than the Gregorian. */
    public static String retrieveFieldValueName(
            String calendar, int field, int value, int style, Locale locale) {
        String[] names = LocaleData.names(field, style & ~STANDALONE);
        int index = value - firstValue(field);
        boolean known = (calendar.startsWith("greg") || calendar.equals("iso8601"))
                && index >= 0 && index < names.length && !names[index].isEmpty();
        return known ? names[index] : null;
    }

    public static Map<String, Integer> retrieveFieldValueNames(
            String calendar, int field, int style, Locale locale) {
        Map<String, Integer> values = new HashMap<>();
        int[] styles = style == Calendar.ALL_STYLES
                ? new int[] {Calendar.SHORT, Calendar.LONG}
                : new int[] {style};
        for (int each : styles) {
            for (int value = 0; value <= Calendar.DECEMBER; value++) {
                String name = retrieveFieldValueName(calendar, field, value, each, locale);
                if (name != null && values.put(name, value) != null && styles.length == 1) {
                    // Two months start with J, so such names make no map.
                    return null;
                }
            }
        }
        return values.isEmpty() ? null : values;
    }

    public static String retrieveJavaTimeFieldValueName(
            String calendar, int field, int value, int style, Locale locale) {
        return retrieveFieldValueName(calendar, field, value, style, locale);
    }

    public static Map<String, Integer> retrieveJavaTimeFieldValueNames(
            String calendar, int field, int style, Locale locale) {
        return retrieveFieldValueNames(calendar, field, style, locale);
    }
}
