package android.telephony;

/** The service `telephony.registry`, which passes the modem's news on. */
interface ITelephonyRegistry {
    /**
     * A broadcast to holders of READ_PHONE_STATE. Its extra `state` is IDLE, RINGING or OFFHOOK,
     * and `incoming_number` is the other party.
     */
    const String ACTION_PHONE_STATE_CHANGED = "android.intent.action.PHONE_STATE";

    PhoneState getPhoneState();
    /** The listener hears the present state, and then each change. */
    void listen(IPhoneStateListener listener);
    void stopListening(IPhoneStateListener listener);

    /** Sets the virtual modem. Needs MODIFY_PHONE_STATE. */
    void notifySignalStrength(int level);
    /** Likewise. `number` counts only for a call that begins. */
    void notifyCallState(int callState, String number);
}
