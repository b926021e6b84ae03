package android.app;

import android.content.Intent;

/** What one activity hands back to the one that started it. */
parcelable ResultInfo {
    int requestCode;
    int resultCode;
    @nullable Intent data;
}
