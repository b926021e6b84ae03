<vector xmlns:android="http://schemas.android.com/apk/res/android"
    android:width="48dp" android:height="48dp"
    android:viewportWidth="48" android:viewportHeight="48">
    <path android:fillColor="#7b3fa0" android:pathData="M0 24a24 24 0 0 0 48 0a24 24 0 0 0-48 0" />
    <path android:strokeColor="#fff" android:strokeWidth="2.5"
        android:pathData="M13 23l11-10l11 10v12h-7.5v-8h-7v8h-7.5z" />
</vector>
