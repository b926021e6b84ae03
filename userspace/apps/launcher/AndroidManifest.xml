<?xml version="1.0" encoding="utf-8"?>
<manifest xmlns:android="http://schemas.android.com/apk/res/android" package="org.morula.launcher"
    android:versionCode="1" android:versionName="1.0">

    <uses-sdk android:minSdkVersion="28" android:targetSdkVersion="28" />
    <uses-permission android:name="android.permission.PACKAGE_USAGE_STATS" />

    <application android:label="Launcher" android:icon="@drawable/icon">
        <activity android:name=".Launcher" android:launchMode="singleTask"
            android:clearTaskOnLaunch="true" android:stateNotNeeded="true"
            android:taskAffinity="" android:configChanges="orientation|screenSize">
            <intent-filter>
                <action android:name="android.intent.action.MAIN" />
                <category android:name="android.intent.category.HOME" />
                <category android:name="android.intent.category.DEFAULT" />
            </intent-filter>
        </activity>
    </application>
</manifest>
