package java.lang;

import dalvik.system.VMRuntime;

/**
 * The threads that every process with Java has, under Android's names. Zygote must have one thread
 * when it forks, so they start in the child. Android also has a watchdog for finalizers, and a
 * thread that collects; here the thread that runs out of memory does.
 */
public final class Daemons {
    private Daemons() {}

    public static void start() {
        new Daemon("Signal Catcher") {
            @Override
            void step() {
                VMRuntime.dumpThreadsOnQuit();
            }
        }.start();
        new Daemon("ReferenceQueueDaemon") {
            @Override
            void step() {
                VMRuntime.nextClearedReference().enqueueCleared();
            }
        }.start();
        new Daemon("FinalizerDaemon") {
            @Override
            void step() {
                try {
                    VMRuntime.nextFinalizable().finalize();
                } catch (Throwable thrown) {
                    System.err.println("Uncaught exception thrown by finalizer");
                    thrown.printStackTrace();
                }
            }
        }.start();
    }

    private abstract static class Daemon extends Thread {
        Daemon(String name) {
            super(ThreadGroup.SYSTEM, name);
            setDaemon(true);
        }

        /** One piece of work, in a frame of its own, so that its object is let go afterwards. */
        abstract void step();

        @Override
        public void run() {
            while (true) {
                step();
            }
        }
    }
}
