package android.app;

import android.content.Intent;

/** One broadcast, as it reaches one receiver. */
parcelable Broadcast {
    Intent intent;
    /** What the receivers before this one left. */
    BroadcastResult result;
    /** The receiver may change the result, or abort. */
    boolean ordered;
    /** It was sent before the receiver registered. */
    boolean initialSticky;
    /** If there is one, the next receiver waits until this is given to finishReceiver. */
    @nullable IBinder token;
}
