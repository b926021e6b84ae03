<?xml version="1.0" encoding="utf-8"?>
<manifest xmlns:android="http://schemas.android.com/apk/res/android" package="org.morula.managers">
    <uses-sdk android:targetSdkVersion="28" />
    <uses-permission android:name="android.permission.BATTERY_STATS" />
    <uses-permission android:name="android.permission.MANAGE_USERS" />
    <uses-permission android:name="android.permission.PACKAGE_USAGE_STATS" />
    <uses-permission android:name="android.permission.WAKE_LOCK" />
    <application android:label="Managers">
        <receiver android:name=".Do" android:exported="true" />
        <receiver android:name=".Ring" android:exported="false" />
    </application>
</manifest>
