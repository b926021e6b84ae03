/**
 * What a program meets when a library has changed under it. Each error comes at its instruction,
 * and each time.
 */
public final class Linking {
    private Linking() {
    }

    public static void main(String[] arguments) throws Throwable {
        Check.all(Linking.class);
        Check.all(Linking.class);
    }

    static class Subclass extends Changing.BecomesFinal {
    }

    static class Conflicted implements Changing.HasDefault, Changing.GainsDefault {
    }

    static class Mentions {
        Changing.Removed unused;

        public void takes(Changing.Removed removed) {
        }

        public int other() {
            return 3;
        }
    }

    static void testWhatIsAbsentIsNamed() {
        Check.thrown(
                NoSuchMethodError.class, "No static method removedMethod()V in class LChanging;",
                () -> Changing.removedMethod());
        Check.thrown(NoSuchFieldError.class, "No static field removedField of type I",
                () -> Changing.removedField++);
        Check.thrown(NoClassDefFoundError.class, "Failed resolution of: LChanging$Removed;",
                () -> new Changing.Removed());
    }

    static void testWhatDoesNotRunDoesNoHarm() throws Exception {
        int reached = Changing.kept();
        try {
            if (reached == 1) {
                Changing.removedMethod();
            }
            throw new IllegalStateException();
        } catch (Changing.Removed impossible) {
            reached = 0;
        } catch (IllegalStateException expected) {
            reached++;
        }
        Check.equal(3, reached);
        Check.equal(3, Mentions.class.getMethod("other").invoke(new Mentions()));
    }

    /** No JVM allows this, but Android does, and R8 relies on it. */
    static void testAConstructorMayBeInherited() {
        Check.equal("given", new Changing.LosesConstructor("given").text);
    }

    static void testAChangeOfKindIsRefused() {
        Check.thrown(IncompatibleClassChangeError.class, () -> Changing.becomesInstanceMethod());
        Check.thrown(IncompatibleClassChangeError.class, () -> Changing.becomesInstanceField++);
        Check.thrown(VerifyError.class, "declared final", () -> new Subclass());
        Check.thrown(IllegalAccessError.class, "becomesPrivate", () -> Changing.becomesPrivate++);
        Check.thrown(InstantiationError.class, () -> new Changing.BecomesAbstract());
    }

    static void testAnInterfaceThatHasGrownFailsAtTheCall() {
        Changing.GainsAMethod old = new Changing.GainsAMethod() { };
        Check.thrown(AbstractMethodError.class, "gained()", () -> Changing.callGained(old));
        Conflicted conflicted = new Conflicted();
        Check.thrown(IncompatibleClassChangeError.class, "Conflicting", () -> conflicted.both());
    }

    static native void unbound();

    static void testANativeMethodWithNoTableIsNamed() {
        Check.thrown(UnsatisfiedLinkError.class, "void Linking.unbound()", () -> unbound());
    }
}
