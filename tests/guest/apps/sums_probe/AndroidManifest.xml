<?xml version="1.0" encoding="utf-8"?>
<manifest xmlns:android="http://schemas.android.com/apk/res/android" package="org.morula.sums">
    <uses-sdk android:minSdkVersion="28" android:targetSdkVersion="28" />
    <application android:label="Sums">
        <activity android:name=".Views" android:exported="true" />
        <receiver android:name=".Ask" android:exported="true" />
        <provider android:name=".Rows" android:authorities="sums" android:process=":rows" />
    </application>
</manifest>
