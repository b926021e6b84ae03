package sun.util.resources;

import java.util.Calendar;
import java.util.ListResourceBundle;
import java.util.Locale;
import java.util.ResourceBundle;

/** The English names of the calendar's parts, under the keys that the JDK's formats ask for. */
public final class LocaleData {
    public LocaleData() {}

    public ResourceBundle getDateFormatData(Locale locale) {
        return new ListResourceBundle() {
            @Override
            protected Object[][] getContents() {
                String[] quarters = {"1st quarter", "2nd quarter", "3rd quarter", "4th quarter"};
                return new Object[][] {
                    {"Eras", names(Calendar.ERA, Calendar.SHORT)},
                    {"MonthNames", names(Calendar.MONTH, Calendar.LONG)},
                    {"MonthAbbreviations", names(Calendar.MONTH, Calendar.SHORT)},
                    {"DayNames", names(Calendar.DAY_OF_WEEK, Calendar.LONG)},
                    {"DayAbbreviations", names(Calendar.DAY_OF_WEEK, Calendar.SHORT)},
                    {"AmPmMarkers", names(Calendar.AM_PM, Calendar.SHORT)},
                    {"DateTimePatternChars", "GyMdkHmsSEDFwWahKzZ"},
                    {"QuarterNames", quarters},
                    {"standalone.QuarterNames", quarters},
                    {"QuarterAbbreviations", new String[] {"Q1", "Q2", "Q3", "Q4"}},
                    {"standalone.QuarterAbbreviations", new String[] {"Q1", "Q2", "Q3", "Q4"}},
                };
            }
        };
    }

    /** The names of a field of Calendar, in a style of it that is not standalone. */
    public static String[] names(int field, int style) {
        boolean isNarrow = style == Calendar.NARROW_FORMAT;
        String[] names = switch (field) {
            case Calendar.ERA -> style == Calendar.LONG
                    ? new String[] {"Before Christ", "Anno Domini"}
                    : new String[] {"BC", "AD"};
            // The thirteenth is for calendars that have one.
            case Calendar.MONTH -> new String[] {
                "January", "February", "March", "April", "May", "June", "July", "August",
                "September", "October", "November", "December", "",
            };
            case Calendar.DAY_OF_WEEK -> new String[] {
                "Sunday", "Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday",
            };
            case Calendar.AM_PM -> isNarrow ? new String[] {"a", "p"} : new String[] {"AM", "PM"};
            default -> new String[0];
        };
        for (int i = 0; style != Calendar.LONG && i < names.length; i++) {
            names[i] = names[i].substring(0, Math.min(names[i].length(), isNarrow ? 1 : 3));
        }
        return names;
    }
}
