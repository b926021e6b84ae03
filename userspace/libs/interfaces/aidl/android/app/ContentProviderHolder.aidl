package android.app;

import android.content.pm.ProviderInfo;

/** A content provider that is running. */
parcelable ContentProviderHolder {
    ProviderInfo info;
    /** Its IContentProvider. */
    IBinder provider;
}
