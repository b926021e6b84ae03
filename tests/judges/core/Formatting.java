import java.math.BigDecimal;
import java.net.URI;
import java.net.URL;
import java.net.URLEncoder;
import java.nio.charset.Charset;
import java.text.BreakIterator;
import java.text.Collator;
import java.text.DateFormat;
import java.text.DecimalFormat;
import java.text.MessageFormat;
import java.text.Normalizer;
import java.text.NumberFormat;
import java.text.SimpleDateFormat;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneId;
import java.time.ZonedDateTime;
import java.time.chrono.Chronology;
import java.time.format.DateTimeFormatter;
import java.time.format.FormatStyle;
import java.time.format.TextStyle;
import java.util.Arrays;
import java.util.Calendar;
import java.util.Currency;
import java.util.Date;
import java.util.ListResourceBundle;
import java.util.Locale;
import java.util.Random;
import java.util.ResourceBundle;
import java.util.TimeZone;
import java.util.UUID;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.Stream;

/** Numbers, dates, time zones, charsets, URLs and bundles, in US English. */
public class Formatting {
    /** A bundle that is a class. */
    public static final class Words extends ListResourceBundle {
        @Override
        protected Object[][] getContents() {
            return new Object[][] {{"forks", "{0} forked {1,number} {1,choice,1#app|1<apps}"}};
        }
    }

    static void show(Object... values) {
        // JDK 21's own data has a narrow space before AM.
        System.out.println(Arrays.deepToString(values).replace('\u202f', ' '));
    }

    static void dates() throws Exception {
        TimeZone.setDefault(TimeZone.getTimeZone("America/Los_Angeles"));
        Date date = new Date(1_533_574_800_000L);
        show(date, DateFormat.getDateInstance(DateFormat.FULL).format(date),
                DateFormat.getDateTimeInstance().format(date), new SimpleDateFormat().format(date),
                new SimpleDateFormat("G w EEE zzzz XXX").format(date),
                new SimpleDateFormat("d MMM yyyy HH:mm z").parse("6 Aug 2018 10:00 EDT").getTime());
        ZonedDateTime time = date.toInstant().atZone(ZoneId.of("Europe/Paris"));
        show(time, time.plusMonths(3), time.getMonth().getDisplayName(TextStyle.NARROW, Locale.US),
                DateTimeFormatter.ofPattern("EEEE LLL QQQ a z G").format(time),
                DateTimeFormatter.ofLocalizedDate(FormatStyle.MEDIUM).format(time),
                ZonedDateTime.parse("2024-01-05 10:00 CST",
                        DateTimeFormatter.ofPattern("yyyy-MM-dd HH:mm z")).toInstant(),
                LocalDate.parse("March 5 2001", DateTimeFormatter.ofPattern("MMMM d yyyy")),
                Chronology.of("Hijrah").date(time),
                Calendar.getInstance(Locale.GERMANY).getFirstDayOfWeek(),
                String.format("%tA %<tb %<tr %<tZ", date), Instant.now().isAfter(date.toInstant()));
    }

    static void numbers() throws Exception {
        show(String.format("%,d %08.3f %e %x %-4s|", 1234567, Math.PI, 1e-7, -1, true),
                NumberFormat.getCurrencyInstance().format(-1234.565),
                NumberFormat.getPercentInstance().format(0.256),
                NumberFormat.getIntegerInstance().parse("1,024.9"),
                Currency.getInstance("EUR").getSymbol(),
                new DecimalFormat("0.0E0").format(12345),
                new BigDecimal("2").pow(70).toEngineeringString());
        DoubleUnaryOperator[] functions = {
            StrictMath::sin, StrictMath::cos, StrictMath::tan, StrictMath::asin, StrictMath::acos,
            StrictMath::atan, StrictMath::sinh, StrictMath::cosh, StrictMath::tanh, StrictMath::log,
            StrictMath::log10, StrictMath::log1p, StrictMath::expm1, x -> StrictMath.atan2(x, -0.7),
            x -> StrictMath.IEEEremainder(x, 0.3),
        };
        double[] inputs =
                new Random(1).doubles(Integer.getInteger("samples", 300), -1, 1).toArray();
        for (int i = 0; i < inputs.length; i++) {
            inputs[i] = Math.scalb(inputs[i], i % 48 - 36);
        }
        System.arraycopy(
                new double[] {-0.0, 1, 1000, 710, Double.NaN, 1 / 0.0, 5e-324}, 0, inputs, 0, 7);
        // Every bit of every result is specified.
        show(Stream.of(functions)
                .map(function -> Arrays.hashCode(Arrays.stream(inputs).map(function).toArray()))
                .toArray());
    }

    static void text() throws Exception {
        show("\u039f\u0394\u039f\u03a3 \u00df".toLowerCase(), "stra\u00dfe".toUpperCase(),
                Normalizer.normalize("\u00e9\ufb01", Normalizer.Form.NFKD).length(),
                Character.getName('\u00e9'), Locale.CANADA_FRENCH.getDisplayName(),
                Locale.getDefault());
        for (String name : Arrays.asList(
                "utf8", "UTF-16", "latin1", "ascii", "cp1252", "UTF-32LE")) {
            byte[] bytes = "a\u20ac".getBytes(name);
            show(Charset.forName(name), bytes, new String(bytes, name),
                    Charset.availableCharsets().containsValue(Charset.forName(name)));
        }
        String[] names = {"peach", "P\u00e9ch\u00e9", "Peach", "pecan", "apple", "Zebra", "2nd",
                "p\u00eache"};
        Arrays.sort(names, Collator.getInstance());
        show((Object[]) names);
        BreakIterator words = BreakIterator.getWordInstance();
        words.setText("It's 1,024 apps.");
        show(words.next(), words.next(2), words.last(), words.previous(), words.isBoundary(3));
        ResourceBundle bundle = ResourceBundle.getBundle("Formatting$Words", Locale.FRANCE);
        show(MessageFormat.format(bundle.getString("forks"), "zygote", 1200), bundle.keySet());
        URL url = URI.create("https://user@example.invalid/a/../b%20c?q=1#f").normalize().toURL();
        show(url, url.getDefaultPort(), url.toURI().getPath(),
                URLEncoder.encode("a b&\u00e9", "UTF-8"),
                UUID.nameUUIDFromBytes(new byte[1]), UUID.randomUUID().version());
    }

    public static void main(String[] arguments) throws Exception {
        dates();
        numbers();
        text();
    }
}
