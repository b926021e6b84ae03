<vector xmlns:android="http://schemas.android.com/apk/res/android"
    android:width="48dp" android:height="48dp"
    android:viewportWidth="48" android:viewportHeight="48">
    <path android:fillColor="#4f6bed" android:pathData="M0 24a24 24 0 0 0 48 0a24 24 0 0 0-48 0" />
    <path android:strokeColor="#fff" android:strokeWidth="2.5"
        android:pathData="M12 24a12 12 0 0 0 24 0a12 12 0 0 0-24 0M24 17v7l4.5 3" />
</vector>
