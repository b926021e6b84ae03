package android.content;

/** A PendingIntent: the right to send one intent as the app that made it. */
interface IIntentSender {
    /**
     * Sends it. `fillIn` supplies extras, and the action, data and categories that the intent
     * lacks. `code` is the first result code of a broadcast. The answer is one of
     * IActivityManager's START_* codes: START_CANCELED if it can no longer be sent.
     */
    int send(int code, in @nullable Intent fillIn);
}
