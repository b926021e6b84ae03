package android.telephony;

/** What the virtual modem reports. */
@RustDerive(Default=true, PartialEq=true, Eq=true)
parcelable PhoneState {
    /** No call. */
    const int CALL_STATE_IDLE = 0;
    /** A call is coming in. */
    const int CALL_STATE_RINGING = 1;
    /** A call is going on. */
    const int CALL_STATE_OFFHOOK = 2;
    /** All bars. */
    const int SIGNAL_STRENGTH_GREAT = 4;

    /** From 0 to SIGNAL_STRENGTH_GREAT. */
    int signalLevel;
    int callState;
    /** The other party. Empty for an app without READ_PHONE_STATE. */
    String number;
}
