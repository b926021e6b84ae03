package android.os;

/** Stands for something that a process holds, so that a service can take it back at its death. */
interface IClientToken {
}
