package java.util;

import java.io.IOException;
import java.io.InputStream;
import java.net.URL;

/** Makes the implementations of a service that the files in {@code META-INF/services} name. */
public final class ServiceLoader<S> implements Iterable<S> {
    private final Class<S> service;
    private final ClassLoader loader;
    private final List<S> made = new ArrayList<>();
    /** The classes that are yet to be made. Null until the files have been read. */
    private Iterator<String> names;

    private ServiceLoader(Class<S> service, ClassLoader loader) {
        this.service = Objects.requireNonNull(service, "Service interface cannot be null");
        this.loader = loader != null ? loader : ClassLoader.getSystemClassLoader();
    }

    public static <S> ServiceLoader<S> load(Class<S> service, ClassLoader loader) {
        return new ServiceLoader<>(service, loader);
    }

    public static <S> ServiceLoader<S> load(Class<S> service) {
        return load(service, Thread.currentThread().getContextClassLoader());
    }

    public static <S> ServiceLoader<S> loadInstalled(Class<S> service) {
        return load(service, Object.class.getClassLoader());
    }

    public void reload() {
        made.clear();
        names = null;
    }

    private Iterator<String> names() {
        if (names == null) {
            Set<String> all = new LinkedHashSet<>();
            try {
                String path = "META-INF/services/" + service.getName();
                for (URL file : Collections.list(loader.getResources(path))) {
                    read(file, all);
                }
            } catch (IOException failure) {
                throw error("Error reading configuration file", failure);
            }
            names = all.iterator();
        }
        return names;
    }

    private static void read(URL file, Set<String> names) throws IOException {
        try (InputStream stream = file.openStream()) {
            for (String line : new String(stream.readAllBytes()).split("\n")) {
                String name = line.split("#", 2)[0].trim();
                if (!name.isEmpty()) {
                    names.add(name);
                }
            }
        }
    }

    private S make(String name) {
        try {
            return Class.forName(name, false, loader).asSubclass(service).getConstructor()
                    .newInstance();
        } catch (ClassNotFoundException missing) {
            throw error("Provider " + name + " not found", missing);
        } catch (ReflectiveOperationException | ClassCastException failure) {
            throw error("Provider " + name + " could not be instantiated", failure);
        }
    }

    private ServiceConfigurationError error(String problem, Throwable cause) {
        return new ServiceConfigurationError(service.getName() + ": " + problem, cause);
    }

    @Override
    public Iterator<S> iterator() {
        return new Iterator<>() {
            private int index;

            @Override
            public boolean hasNext() {
                return index < made.size() || names().hasNext();
            }

            @Override
            public S next() {
                if (index >= made.size()) {
                    made.add(make(names().next()));
                }
                return made.get(index++);
            }
        };
    }

    @Override
    public String toString() {
        return "java.util.ServiceLoader[" + service.getName() + "]";
    }
}
