package jdk.internal.access;

/** JDK 21's ThreadLocalRandom offers this to scoped values. JDK 17 lacks the type. */
public interface JavaUtilConcurrentTLRAccess {}
