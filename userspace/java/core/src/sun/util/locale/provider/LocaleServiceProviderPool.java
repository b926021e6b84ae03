package sun.util.locale.provider;

import java.util.Locale;
import java.util.spi.CurrencyNameProvider;
import java.util.spi.LocaleNameProvider;
import java.util.spi.LocaleServiceProvider;
import java.util.stream.Stream;

/** The English names of some currencies, languages and countries. Any other shows as its code. */
public final class LocaleServiceProviderPool {
    private static final String SYMBOLS = ",USD=$,EUR=\u20ac,GBP=\u00a3,JPY=\u00a5,INR=\u20b9,"
            + "KRW=\u20a9,CNY=CN\u00a5,CAD=CA$,AUD=A$,BRL=R$,XXX=\u00a4,";
    private static final String CURRENCIES =
            ",USD=US Dollar,EUR=Euro,GBP=British Pound,JPY=Japanese Yen,INR=Indian Rupee,";
    private static final String LANGUAGES = ",ar=Arabic,de=German,en=English,es=Spanish,fr=French,"
            + "hi=Hindi,it=Italian,ja=Japanese,ko=Korean,pt=Portuguese,ru=Russian,zh=Chinese,";
    private static final String COUNTRIES = ",BR=Brazil,CA=Canada,CN=China,DE=Germany,ES=Spain,"
            + "FR=France,GB=United Kingdom,IN=India,IT=Italy,JP=Japan,KR=South Korea,TW=Taiwan,"
            + "US=United States,";

    /** Asks a provider for one name. */
    public interface LocalizedObjectGetter<P extends LocaleServiceProvider, S> {
        S getObject(P provider, Locale locale, String key, Object... parameters);
    }

    private final Class<?> service;

    private LocaleServiceProviderPool(Class<?> service) {
        this.service = service;
    }

    public static LocaleServiceProviderPool getPool(Class<?> service) {
        return new LocaleServiceProviderPool(service);
    }

    public static Locale[] getAllAvailableLocales() {
        return LocaleProviderAdapter.locales();
    }

    public static Stream<Locale> streamAllAvailableLocales() {
        return Stream.of(getAllAvailableLocales());
    }

    public Locale[] getAvailableLocales() {
        return getAllAvailableLocales();
    }

    @SuppressWarnings("unchecked")
    public <P extends LocaleServiceProvider, S> S getLocalizedObject(
            LocalizedObjectGetter<P, S> getter, Locale locale, String key, Object... parameters) {
        Object provider = service == CurrencyNameProvider.class ? new Currencies() : new Places();
        return getter.getObject((P) provider, locale, key, parameters);
    }

    private static String find(String table, String code) {
        int found = table.indexOf("," + code + "=");
        int start = found + code.length() + 2;
        return found < 0 ? null : table.substring(start, table.indexOf(',', start));
    }

    private static final class Currencies extends CurrencyNameProvider {
        @Override
        public String getSymbol(String code, Locale locale) {
            return find(SYMBOLS, code);
        }

        @Override
        public String getDisplayName(String code, Locale locale) {
            return find(CURRENCIES, code);
        }

        @Override
        public Locale[] getAvailableLocales() {
            return getAllAvailableLocales();
        }
    }

    private static final class Places extends LocaleNameProvider {
        @Override
        public String getDisplayLanguage(String code, Locale locale) {
            return find(LANGUAGES, code);
        }

        @Override
        public String getDisplayCountry(String code, Locale locale) {
            return find(COUNTRIES, code);
        }

        @Override
        public String getDisplayVariant(String code, Locale locale) {
            return null;
        }

        @Override
        public Locale[] getAvailableLocales() {
            return getAllAvailableLocales();
        }
    }
}
