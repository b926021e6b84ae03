package android.app;

import android.os.Bundle;

/** What the receivers of an ordered broadcast hand on to each other. */
@RustDerive(Default=true, PartialEq=true)
parcelable BroadcastResult {
    int code;
    @nullable String data;
    @nullable Bundle extras;
}
