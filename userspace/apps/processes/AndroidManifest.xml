<?xml version="1.0" encoding="utf-8"?>
<manifest xmlns:android="http://schemas.android.com/apk/res/android" package="org.morula.processes"
    android:versionCode="1" android:versionName="1.0">

    <uses-sdk android:minSdkVersion="28" android:targetSdkVersion="28" />
    <!-- It brings the group readproc, without which /proc shows an app only itself. -->
    <uses-permission android:name="android.permission.DUMP" />
    <uses-permission android:name="android.permission.REAL_GET_TASKS" />

    <application android:label="Processes" android:icon="@drawable/icon">
        <activity android:name=".Processes">
            <intent-filter>
                <action android:name="android.intent.action.MAIN" />
                <category android:name="android.intent.category.LAUNCHER" />
            </intent-filter>
        </activity>
    </application>
</manifest>
