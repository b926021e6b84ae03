/**
 * A later version of the class of this name in `../java`, which `Linking` was not compiled again
 * for.
 */
final class Changing {
    private static int becomesPrivate;
    int becomesInstanceField;

    private Changing() {
    }

    void becomesInstanceMethod() {
    }

    static int kept() {
        return 2;
    }

    static class LosesConstructor extends StringHolder {
        LosesConstructor() {
            super("its own");
        }
    }

    static class StringHolder {
        final String text;

        StringHolder(String text) {
            this.text = text;
        }
    }

    abstract static class BecomesAbstract {
    }

    static final class BecomesFinal {
    }

    interface GainsAMethod {
        void gained();
    }

    interface HasDefault {
        default void both() {
        }
    }

    interface GainsDefault {
        default void both() {
        }
    }

    static void callGained(GainsAMethod target) {
        target.gained();
    }
}
