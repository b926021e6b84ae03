package sun.util.locale.provider;

import java.text.DateFormat;
import java.text.DateFormatSymbols;
import java.text.DecimalFormat;
import java.text.DecimalFormatSymbols;
import java.text.NumberFormat;
import java.text.SimpleDateFormat;
import java.text.spi.BreakIteratorProvider;
import java.text.spi.DateFormatProvider;
import java.text.spi.DateFormatSymbolsProvider;
import java.text.spi.DecimalFormatSymbolsProvider;
import java.text.spi.NumberFormatProvider;
import java.util.Calendar;
import java.util.GregorianCalendar;
import java.util.Locale;
import java.util.TimeZone;
import sun.text.spi.JavaTimeDateTimePatternProvider;
import sun.util.resources.LocaleData;
import sun.util.spi.CalendarProvider;

/**
 * Where the JDK's formats get their words and patterns. There is one set, US English, and every
 * locale gets it. Android has ICU's data for all of them.
 */
public final class LocaleProviderAdapter implements ResourceBundleBasedAdapter {
    private static final LocaleProviderAdapter INSTANCE = new LocaleProviderAdapter();

    private LocaleProviderAdapter() {}

    public static LocaleProviderAdapter getAdapter(Class<?> service, Locale locale) {
        return INSTANCE;
    }

    public static LocaleProviderAdapter forJRE() {
        return INSTANCE;
    }

    public static LocaleProviderAdapter getResourceBundleBased() {
        return INSTANCE;
    }

    static Locale[] locales() {
        return new Locale[] {Locale.ROOT, Locale.ENGLISH, Locale.US};
    }

    @Override
    public LocaleData getLocaleData() {
        return new LocaleData();
    }

    public LocaleResources getLocaleResources(Locale locale) {
        return new LocaleResources();
    }

    public NumberFormatProvider getNumberFormatProvider() {
        return new Numbers();
    }

    public DateFormatProvider getDateFormatProvider() {
        return new Dates();
    }

    public BreakIteratorProvider getBreakIteratorProvider() {
        return new Breaks.Provider();
    }

    public DecimalFormatSymbolsProvider getDecimalFormatSymbolsProvider() {
        return new DecimalFormatSymbolsProvider() {
            @Override
            public DecimalFormatSymbols getInstance(Locale locale) {
                return new DecimalFormatSymbols(locale);
            }

            @Override
            public Locale[] getAvailableLocales() {
                return locales();
            }
        };
    }

    public DateFormatSymbolsProvider getDateFormatSymbolsProvider() {
        return new DateFormatSymbolsProvider() {
            @Override
            public DateFormatSymbols getInstance(Locale locale) {
                return new DateFormatSymbols(locale);
            }

            @Override
            public Locale[] getAvailableLocales() {
                return locales();
            }
        };
    }

    public CalendarProvider getCalendarProvider() {
        return new CalendarProvider() {
            @Override
            public Calendar getInstance(TimeZone zone, Locale locale) {
                return new GregorianCalendar(zone, locale);
            }

            @Override
            public Locale[] getAvailableLocales() {
                return locales();
            }
        };
    }

    public JavaTimeDateTimePatternProvider getJavaTimeDateTimePatternProvider() {
        return new JavaTimeDateTimePatternProvider() {
            @Override
            public String getJavaTimeDateTimePattern(
                    int time, int date, String kind, Locale locale) {
                return LocaleResources.pattern(time, date);
            }

            @Override
            public Locale[] getAvailableLocales() {
                return locales();
            }
        };
    }

    private static final class Numbers extends NumberFormatProvider {
        private static DecimalFormat of(String pattern, Locale locale) {
            return new DecimalFormat(pattern, DecimalFormatSymbols.getInstance(locale));
        }

        @Override
        public NumberFormat getNumberInstance(Locale locale) {
            return of(LocaleResources.NUMBER, locale);
        }

        @Override
        public NumberFormat getPercentInstance(Locale locale) {
            return of(LocaleResources.PERCENT, locale);
        }

        @Override
        public NumberFormat getIntegerInstance(Locale locale) {
            DecimalFormat format = of("#,##0", locale);
            format.setParseIntegerOnly(true);
            return format;
        }

        @Override
        public NumberFormat getCurrencyInstance(Locale locale) {
            DecimalFormat format = of(LocaleResources.CURRENCY, locale);
            int digits = format.getCurrency().getDefaultFractionDigits();
            if (digits >= 0) {
                format.setMinimumFractionDigits(digits);
                format.setMaximumFractionDigits(digits);
            }
            return format;
        }

        @Override
        public Locale[] getAvailableLocales() {
            return locales();
        }
    }

    private static final class Dates extends DateFormatProvider {
        @Override
        public DateFormat getTimeInstance(int style, Locale locale) {
            return getDateTimeInstance(-1, style, locale);
        }

        @Override
        public DateFormat getDateInstance(int style, Locale locale) {
            return getDateTimeInstance(style, -1, locale);
        }

        @Override
        public DateFormat getDateTimeInstance(int date, int time, Locale locale) {
            return new SimpleDateFormat(LocaleResources.pattern(time, date), locale);
        }

        @Override
        public Locale[] getAvailableLocales() {
            return locales();
        }
    }
}
