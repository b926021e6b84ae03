package org.morula.lab;

/** What each of Lab's services serves. */
interface ILab {
    /** Says which instance in which process answers, and which uid has asked. */
    String describe();
}
