<vector xmlns:android="http://schemas.android.com/apk/res/android"
    android:width="48dp" android:height="48dp"
    android:viewportWidth="48" android:viewportHeight="48">
    <path android:fillColor="#f2708c" android:pathData="M0 24a24 24 0 0 0 48 0a24 24 0 0 0-48 0" />
    <path android:strokeColor="#fff" android:strokeWidth="2.5"
        android:pathData="M19.5 12h9M21 12v9l-7 12q-1 2.5 2 2.5h16q3 0 2-2.5l-7-12v-9M17 28h14" />
</vector>
