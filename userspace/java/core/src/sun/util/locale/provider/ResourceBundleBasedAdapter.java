package sun.util.locale.provider;

import sun.util.resources.LocaleData;

/** The JDK's DateFormatSymbols asks through this for the names of months and days. */
public interface ResourceBundleBasedAdapter {
    LocaleData getLocaleData();
}
