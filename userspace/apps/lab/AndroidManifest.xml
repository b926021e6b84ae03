<?xml version="1.0" encoding="utf-8"?>
<manifest xmlns:android="http://schemas.android.com/apk/res/android" package="org.morula.lab"
    android:versionCode="1" android:versionName="1.0">

    <uses-sdk android:minSdkVersion="28" android:targetSdkVersion="28" />
    <uses-permission android:name="android.permission.REAL_GET_TASKS" />

    <application android:label="Lab" android:icon="@drawable/icon">
        <activity android:name=".Standard" android:exported="true">
            <intent-filter>
                <action android:name="android.intent.action.MAIN" />
                <category android:name="android.intent.category.LAUNCHER" />
            </intent-filter>
        </activity>
        <activity android:name=".SingleTop" android:exported="true"
            android:launchMode="singleTop" />
        <activity android:name=".SingleTask" android:exported="true"
            android:launchMode="singleTask" />
        <activity android:name=".SingleInstance" android:exported="true"
            android:launchMode="singleInstance" />

        <service android:name=".Service" android:exported="true" android:process=":remote" />
        <receiver android:name=".Receiver" android:exported="true" />
        <provider android:name=".Provider" android:exported="true" android:process=":remote"
            android:authorities="org.morula.lab" />
    </application>
</manifest>
