package java.lang.invoke;

import jdk.internal.misc.Unsafe;

/** What the generated methods of {@link VarHandle} are written in terms of. */
abstract class Variable {
    static final Unsafe UNSAFE = Unsafe.getUnsafe();

    // The ways to change a primitive in one step.
    static final int SET = 0;
    static final int ADD = 1;
    static final int OR = 2;
    static final int AND = 3;

    /** The object that holds a static field. */
    abstract Object staticBase();

    /** The offset of a field. */
    abstract long at(Object holder);

    /** The offset of an element. */
    abstract long at(Object array, int index);

    abstract long getBits(Object holder, long at);

    abstract void setBits(Object holder, long at, long bits);

    /** Sets it if it is as expected, and gives what it was. */
    abstract long exchangeBits(Object holder, long at, long expected, long bits);

    /** Changes it, and gives what it was. */
    final long changeBits(Object holder, long at, int how, long operand) {
        while (true) {
            long old = getBits(holder, at);
            long changed = switch (how) {
                case SET -> operand;
                case ADD -> old + operand;
                case OR -> old | operand;
                default -> old & operand;
            };
            if (exchangeBits(holder, at, old, changed) == old) {
                return old;
            }
        }
    }
}
