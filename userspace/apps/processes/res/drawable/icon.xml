<vector xmlns:android="http://schemas.android.com/apk/res/android"
    android:width="48dp" android:height="48dp"
    android:viewportWidth="48" android:viewportHeight="48">
    <path android:fillColor="#2f9e8f" android:pathData="M0 24a24 24 0 0 0 48 0a24 24 0 0 0-48 0" />
    <path android:strokeColor="#fff" android:strokeWidth="2.5"
        android:pathData="M14 14h10M17 14v20h5M17 24h5M27 24h8M27 34h8" />
</vector>
