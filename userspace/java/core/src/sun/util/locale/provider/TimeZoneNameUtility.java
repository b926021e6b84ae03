package sun.util.locale.provider;

import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.TimeZone;

/** The English names of some time zones. The JDK shows any other as its offset from GMT. */
public final class TimeZoneNameUtility {
    /** The standard, summer and general names, each long and short; and then the zones. */
    private static final String[] ZONES = {
        "Coordinated Universal Time,UTC,Coordinated Universal Time,UTC,"
                + "Coordinated Universal Time,UTC,UTC,Etc/UTC",
        "Greenwich Mean Time,GMT,Greenwich Mean Time,GMT,Greenwich Mean Time,GMT,GMT,Etc/GMT",
        "Greenwich Mean Time,GMT,British Summer Time,BST,British Time,BT,Europe/London",
        "Eastern Standard Time,EST,Eastern Daylight Time,EDT,Eastern Time,ET,"
                + "America/New_York,America/Toronto,US/Eastern,EST",
        "Central Standard Time,CST,Central Daylight Time,CDT,Central Time,CT,"
                + "America/Chicago,CST",
        "Mountain Standard Time,MST,Mountain Daylight Time,MDT,Mountain Time,MT,"
                + "America/Denver,America/Phoenix,US/Mountain,MST",
        "Pacific Standard Time,PST,Pacific Daylight Time,PDT,Pacific Time,PT,"
                + "America/Los_Angeles,America/Vancouver,US/Pacific,PST",
        "Central European Standard Time,CET,Central European Summer Time,CEST,"
                + "Central European Time,CET,Europe/Paris,Europe/Berlin,Europe/Madrid,Europe/Rome,"
                + "Europe/Amsterdam,Europe/Stockholm,Europe/Vienna,Europe/Warsaw,Europe/Zurich,CET",
        "India Standard Time,IST,India Daylight Time,IDT,India Time,IT,Asia/Kolkata,Asia/Calcutta",
        "China Standard Time,CST,China Daylight Time,CDT,China Time,CT,Asia/Shanghai",
        "Japan Standard Time,JST,Japan Daylight Time,JDT,Japan Time,JT,Asia/Tokyo",
        // Of two zones with one name, SimpleDateFormat takes the first and java.time the last.
        "Central Standard Time,CST,Central Daylight Time,CDT,Central Time,CT,US/Central",
    };
    private static final int NAMES = 6;
    private static final Map<String, String[]> BY_ZONE = new LinkedHashMap<>();

    static {
        for (String row : ZONES) {
            String[] words = row.split(",");
            for (int zone = NAMES; zone < words.length; zone++) {
                String[] names = new String[1 + NAMES];
                names[0] = words[zone];
                System.arraycopy(words, 0, names, 1, NAMES);
                BY_ZONE.put(words[zone], names);
            }
        }
    }

    private TimeZoneNameUtility() {}

    /** The zone and its six names. One that has none goes by its id: java.time takes no null. */
    public static String[] retrieveDisplayNames(String zone, Locale locale) {
        String[] names = new String[1 + NAMES];
        Arrays.fill(names, zone);
        return BY_ZONE.getOrDefault(zone, names).clone();
    }

    private static String name(String zone, int longName, int style) {
        String[] names = BY_ZONE.get(zone);
        return names == null ? null : names[style == TimeZone.SHORT ? longName + 1 : longName];
    }

    public static String retrieveDisplayName(
            String zone, boolean summer, int style, Locale locale) {
        return name(zone, summer ? 3 : 1, style);
    }

    public static String retrieveGenericDisplayName(String zone, int style, Locale locale) {
        return name(zone, 5, style);
    }

    public static String[][] getZoneStrings(Locale locale) {
        return BY_ZONE.values().stream().map(String[]::clone).toArray(String[][]::new);
    }

    /** A locale's tag can name a zone in short. We know none of those names. */
    public static Optional<String> convertLDMLShortID(String name) {
        return Optional.empty();
    }
}
