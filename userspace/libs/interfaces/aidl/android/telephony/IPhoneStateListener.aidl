package android.telephony;

/** Hears the modem. */
oneway interface IPhoneStateListener {
    void onPhoneStateChanged(in PhoneState state);
}
