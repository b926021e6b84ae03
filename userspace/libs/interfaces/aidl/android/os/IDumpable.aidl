package android.os;

/** A service that only `dumpsys` has any use for. On Android it is a plain Binder. */
interface IDumpable {
}
