<vector xmlns:android="http://schemas.android.com/apk/res/android"
    android:width="48dp" android:height="48dp"
    android:viewportWidth="48" android:viewportHeight="48">
    <path android:fillColor="#5b6b8c" android:pathData="M0 24a24 24 0 0 0 48 0a24 24 0 0 0-48 0" />
    <path android:strokeColor="#fff" android:strokeWidth="2.5"
        android:pathData="M13 18h11M31 18h4M24 18a3.5 3.5 0 0 0 7 0a3.5 3.5 0 0 0-7 0" />
    <path android:strokeColor="#fff" android:strokeWidth="2.5"
        android:pathData="M13 30h4M24 30h11M17 30a3.5 3.5 0 0 0 7 0a3.5 3.5 0 0 0-7 0" />
</vector>
