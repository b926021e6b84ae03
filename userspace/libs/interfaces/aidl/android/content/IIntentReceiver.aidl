package android.content;

import android.app.Broadcast;

/** A receiver that a running process has registered. */
oneway interface IIntentReceiver {
    /** onReceive. Answer with finishReceiver if the broadcast has a token. */
    void performReceive(in Broadcast broadcast);
}
