package jdk.internal.access;

/** JDK 21's ForkJoinPool offers this to virtual threads. JDK 17 lacks the type. */
public interface JavaUtilConcurrentFJPAccess {}
