<?xml version="1.0" encoding="utf-8"?>
<manifest xmlns:android="http://schemas.android.com/apk/res/android" package="org.test.probe">
    <uses-sdk android:targetSdkVersion="28" />
    <uses-permission android:name="android.permission.ACCESS_COARSE_LOCATION" />
    <uses-permission android:name="android.permission.ACCESS_FINE_LOCATION" />
    <uses-permission android:name="android.permission.CONTROL_DEVICE_LIGHTS" />
    <uses-permission android:name="android.permission.MODIFY_AUDIO_SETTINGS" />
    <uses-permission android:name="android.permission.READ_PHONE_STATE" />
    <uses-permission android:name="android.permission.REBOOT" />
    <uses-permission android:name="android.permission.WAKE_LOCK" />
    <uses-permission android:name="android.permission.WRITE_SETTINGS" />
    <application android:label="Probe">
        <activity android:name=".Main" android:exported="true" />
        <activity android:name=".Portrait" android:exported="true"
            android:screenOrientation="portrait" />
        <activity android:name=".Handles" android:exported="true"
            android:configChanges="orientation|screenSize" />
    </application>
</manifest>
