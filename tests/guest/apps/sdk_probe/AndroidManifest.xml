<?xml version="1.0" encoding="utf-8"?>
<manifest xmlns:android="http://schemas.android.com/apk/res/android" package="org.morula.probe">
    <uses-sdk android:targetSdkVersion="28" />
    <application android:label="Probe">
        <activity android:name=".Main" android:exported="true" />
        <activity android:name=".Unlisted" android:exported="true" />
        <service android:name=".Mirror" android:process=":mirror" />
        <receiver android:name=".Doubler" />
        <provider android:name=".Notes" android:authorities="org.morula.probe"
            android:exported="true" android:writePermission="android.permission.DEVICE_POWER" />
    </application>
</manifest>
