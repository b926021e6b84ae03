package java.lang;

/** The root of all classes. It has no fields: an object's class and lock are in the VM's header. */
public class Object {
    public Object() {}

    public final native Class<?> getClass();

    public int hashCode() {
        return identityHashCodeNative(this);
    }

    static native int identityHashCodeNative(Object object);

    public boolean equals(Object other) {
        return this == other;
    }

    protected Object clone() throws CloneNotSupportedException {
        if (!(this instanceof Cloneable)) {
            throw new CloneNotSupportedException(
                    "Class " + getClass().getName() + " doesn't implement Cloneable");
        }
        return internalClone();
    }

    private native Object internalClone();

    public String toString() {
        return getClass().getName() + "@" + Integer.toHexString(hashCode());
    }

    public final native void notify();

    public final native void notifyAll();

    public final void wait() throws InterruptedException {
        wait(0, 0);
    }

    public final void wait(long millis) throws InterruptedException {
        wait(millis, 0);
    }

    public final native void wait(long millis, int nanos) throws InterruptedException;

    protected void finalize() throws Throwable {}
}
