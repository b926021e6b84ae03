package org.example;

import java.nio.ByteBuffer;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Paths;
import java.util.ServiceLoader;
import java.util.TreeSet;

/** Prints where the core library follows Android and not a JVM. It is also a service of its own. */
public class Platform implements Runnable {
    @Override
    public void run() {
        System.out.println(new Throwable().getStackTrace()[1]);
    }

    static void loadAgain(String loaderName, Object source, Class<?> type) throws Exception {
        ClassLoader loader = (ClassLoader) Class.forName("dalvik.system." + loaderName)
                .getConstructor(type, ClassLoader.class).newInstance(source, null);
        Class<?> twin = loader.loadClass(Platform.class.getName());
        System.out.println(loaderName + " " + (twin.getClassLoader() == loader));
    }

    public static void main(String[] arguments) throws Exception {
        System.out.println(System.getProperty("java.vm.name") + " " + Charset.defaultCharset());
        System.out.println(String.class.getClassLoader().getClass().getName());
        System.out.println(Platform.class.getClassLoader());
        System.out.println(new TreeSet<>(
                Thread.getAllStackTraces().keySet().stream().map(Thread::getName).toList()));
        for (Runnable service : ServiceLoader.load(Runnable.class)) {
            Runnable.class.getMethod("run").invoke(service);
        }
        System.out.println(Platform.class.getResource("/META-INF/services/java.lang.Runnable"));
        loadAgain("PathClassLoader", arguments[0], String.class);
        byte[] dex = Files.readAllBytes(Paths.get(arguments[0]));
        loadAgain("InMemoryDexClassLoader", ByteBuffer.wrap(dex), ByteBuffer.class);
    }
}
