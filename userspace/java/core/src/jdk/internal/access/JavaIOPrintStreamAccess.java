package jdk.internal.access;

/** JDK 21's PrintStream offers its lock through this. JDK 17 lacks the type. */
public interface JavaIOPrintStreamAccess {}
