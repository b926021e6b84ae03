/** Classes that `Linking` is compiled against. It runs with those in `../changed` instead. */
final class Changing {
    static int removedField;
    static int becomesPrivate;
    static int becomesInstanceField;

    private Changing() {
    }

    static void removedMethod() {
    }

    static void becomesInstanceMethod() {
    }

    static int kept() {
        return 1;
    }

    static class Removed extends RuntimeException {
        private static final long serialVersionUID = 1;
    }

    static class LosesConstructor extends StringHolder {
        LosesConstructor(String text) {
            super(text);
        }
    }

    static class StringHolder {
        final String text;

        StringHolder(String text) {
            this.text = text;
        }
    }

    static class BecomesAbstract {
    }

    static class BecomesFinal {
    }

    interface GainsAMethod {
    }

    interface HasDefault {
        default void both() {
        }
    }

    interface GainsDefault {
    }

    static void callGained(GainsAMethod target) {
    }
}
