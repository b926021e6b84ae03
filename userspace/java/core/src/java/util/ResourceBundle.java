package java.util;

import dalvik.system.VMStack;
import java.io.IOException;
import java.io.InputStream;
import java.lang.reflect.Members;

/** Values by key for a locale, from classes or from {@code .properties} files. */
public abstract class ResourceBundle {
    /** By loader, and then by base name and locale. A bundle that is missing is not kept. */
    private static final Map<ClassLoader, Map<String, ResourceBundle>> CACHE = new WeakHashMap<>();

    protected ResourceBundle parent;
    private String baseName;
    private Locale locale;

    public ResourceBundle() {}

    protected abstract Object handleGetObject(String key);

    public abstract Enumeration<String> getKeys();

    protected Set<String> handleKeySet() {
        Set<String> keys = new HashSet<>(Collections.list(getKeys()));
        keys.removeIf(key -> handleGetObject(key) == null);
        return keys;
    }

    protected void setParent(ResourceBundle parent) {
        this.parent = parent;
    }

    public String getBaseBundleName() {
        return baseName;
    }

    public Locale getLocale() {
        return locale;
    }

    private Object find(String key) {
        Object value = handleGetObject(Objects.requireNonNull(key));
        return value != null || parent == null ? value : parent.find(key);
    }

    public final Object getObject(String key) {
        Object value = find(key);
        if (value == null) {
            String name = getClass().getName();
            throw new MissingResourceException(
                    "Can't find resource for bundle " + name + ", key " + key, name, key);
        }
        return value;
    }

    public final String getString(String key) {
        return (String) getObject(key);
    }

    public final String[] getStringArray(String key) {
        return (String[]) getObject(key);
    }

    public boolean containsKey(String key) {
        return find(key) != null;
    }

    public Set<String> keySet() {
        Set<String> keys = parent == null ? new HashSet<>() : parent.keySet();
        keys.addAll(handleKeySet());
        return keys;
    }

    /** The loader of whoever called the public method that calls this. */
    private static ClassLoader callersLoader() {
        return VMStack.getStackClass(2).getClassLoader();
    }

    public static ResourceBundle getBundle(String name) {
        return getBundle(name, Locale.getDefault(), callersLoader());
    }

    public static ResourceBundle getBundle(String name, Control control) {
        return getBundle(name, Locale.getDefault(), callersLoader(), control);
    }

    public static ResourceBundle getBundle(String name, Locale locale) {
        return getBundle(name, locale, callersLoader());
    }

    public static ResourceBundle getBundle(String name, Locale locale, Control control) {
        return getBundle(name, locale, callersLoader(), control);
    }

    public static ResourceBundle getBundle(String name, Locale locale, ClassLoader loader) {
        return getBundle(name, locale, loader, new Control());
    }

    public static ResourceBundle getBundle(
            String name, Locale wanted, ClassLoader loader, Control control) {
        Objects.requireNonNull(loader);
        ResourceBundle root = null;
        // The root bundle is the last resort: first comes what the default locale has.
        for (Locale at = wanted; at != null; at = control.getFallbackLocale(name, at)) {
            ResourceBundle found =
                    chain(name, control.getCandidateLocales(name, at), loader, control);
            if (found != null && (!found.locale.equals(Locale.ROOT) || at.equals(Locale.ROOT))) {
                return found;
            }
            root = root != null ? root : found;
        }
        if (root == null) {
            throw new MissingResourceException("Can't find bundle for base name " + name
                    + ", locale " + wanted, name + "_" + wanted, "");
        }
        return root;
    }

    /** The first of the candidates that exists, with the later ones as its ancestors. */
    private static ResourceBundle chain(
            String name, List<Locale> candidates, ClassLoader loader, Control control) {
        Map<String, ResourceBundle> cache;
        synchronized (CACHE) {
            cache = CACHE.computeIfAbsent(loader, none -> new Hashtable<>());
        }
        ResourceBundle best = null;
        for (int i = candidates.size() - 1; i >= 0; i--) {
            String key = name + "/" + candidates.get(i);
            ResourceBundle bundle = cache.get(key);
            if (bundle == null) {
                bundle = load(name, candidates.get(i), loader, control);
                if (bundle == null) {
                    continue;
                }
                bundle.baseName = name;
                bundle.locale = candidates.get(i);
                bundle.parent = bundle.parent != null ? bundle.parent : best;
                cache.put(key, bundle);
            }
            best = bundle;
        }
        return best;
    }

    private static ResourceBundle load(
            String name, Locale at, ClassLoader loader, Control control) {
        for (String format : control.getFormats(name)) {
            try {
                ResourceBundle bundle = control.newBundle(name, at, format, loader, false);
                if (bundle != null) {
                    return bundle;
                }
            } catch (IllegalAccessException | InstantiationException | IOException failure) {
                MissingResourceException missing =
                        new MissingResourceException("Can't load bundle " + name, name, "");
                missing.initCause(failure);
                throw missing;
            }
        }
        return null;
    }

    public static void clearCache() {
        clearCache(callersLoader());
    }

    public static void clearCache(ClassLoader loader) {
        synchronized (CACHE) {
            CACHE.remove(Objects.requireNonNull(loader));
        }
    }

    /** Where bundles are looked for, and how they are read. */
    public static class Control {
        public static final List<String> FORMAT_CLASS = List.of("java.class");
        public static final List<String> FORMAT_PROPERTIES = List.of("java.properties");
        public static final List<String> FORMAT_DEFAULT = List.of("java.class", "java.properties");

        private List<String> formats = FORMAT_DEFAULT;
        private boolean fallsBack = true;

        protected Control() {}

        public static Control getControl(List<String> formats) {
            Control control = new Control();
            control.formats = formats;
            return control;
        }

        public static Control getNoFallbackControl(List<String> formats) {
            Control control = getControl(formats);
            control.fallsBack = false;
            return control;
        }

        public List<String> getFormats(String name) {
            return formats;
        }

        public List<Locale> getCandidateLocales(String name, Locale locale) {
            String language = locale.getLanguage();
            return new ArrayList<>(new LinkedHashSet<>(List.of(
                    locale.stripExtensions(),
                    Locale.getInstance(language, locale.getCountry(), ""),
                    Locale.getInstance(language, "", ""),
                    Locale.ROOT)));
        }

        public Locale getFallbackLocale(String name, Locale locale) {
            return fallsBack && !locale.equals(Locale.getDefault()) ? Locale.getDefault() : null;
        }

        public String toBundleName(String name, Locale locale) {
            String script = locale.getScript().isEmpty() ? "" : "_" + locale.getScript();
            String suffix = "_" + locale.getLanguage() + script + "_" + locale.getCountry()
                    + "_" + locale.getVariant();
            while (suffix.endsWith("_")) {
                suffix = suffix.substring(0, suffix.length() - 1);
            }
            return name + suffix;
        }

        public final String toResourceName(String bundleName, String suffix) {
            return bundleName.replace('.', '/') + "." + suffix;
        }

        /** Null if there is no such bundle. */
        public ResourceBundle newBundle(
                String name, Locale locale, String format, ClassLoader loader, boolean reload)
                throws IllegalAccessException, InstantiationException, IOException {
            String bundleName = toBundleName(name, locale);
            if (format.equals("java.class")) {
                try {
                    Class<?> type = Class.forName(bundleName, false, loader);
                    boolean fits = ResourceBundle.class.isAssignableFrom(type);
                    return fits ? (ResourceBundle) Members.newInstance(type, null) : null;
                } catch (ClassNotFoundException none) {
                    return null;
                }
            }
            String file = toResourceName(bundleName, "properties");
            try (InputStream stream = loader.getResourceAsStream(file)) {
                return stream == null ? null : new PropertyResourceBundle(stream);
            }
        }
    }
}
