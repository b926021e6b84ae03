<?xml version="1.0" encoding="utf-8"?>
<!-- The package `android`, which system_server runs as: /system/framework/framework-res.apk.
     Android: frameworks/base/core/res/AndroidManifest.xml. -->
<manifest xmlns:android="http://schemas.android.com/apk/res/android" package="android"
    android:sharedUserId="android.uid.system" android:versionCode="28" android:versionName="9">

    <!-- Only the system may send these. -->
    <protected-broadcast android:name="android.intent.action.BOOT_COMPLETED" />
    <protected-broadcast android:name="android.intent.action.PACKAGE_ADDED" />
    <protected-broadcast android:name="android.intent.action.PACKAGE_CHANGED" />
    <protected-broadcast android:name="android.intent.action.PACKAGE_DATA_CLEARED" />
    <protected-broadcast android:name="android.intent.action.PACKAGE_FULLY_REMOVED" />
    <protected-broadcast android:name="android.intent.action.PACKAGE_REMOVED" />
    <protected-broadcast android:name="android.intent.action.PACKAGE_REPLACED" />
    <protected-broadcast android:name="android.intent.action.PACKAGE_RESTARTED" />
    <protected-broadcast android:name="android.intent.action.MY_PACKAGE_REPLACED" />
    <protected-broadcast android:name="android.intent.action.BATTERY_CHANGED" />
    <protected-broadcast android:name="android.intent.action.BATTERY_LOW" />
    <protected-broadcast android:name="android.intent.action.BATTERY_OKAY" />
    <protected-broadcast android:name="android.intent.action.ACTION_POWER_CONNECTED" />
    <protected-broadcast android:name="android.intent.action.ACTION_POWER_DISCONNECTED" />
    <protected-broadcast android:name="android.intent.action.ACTION_SHUTDOWN" />
    <protected-broadcast android:name="android.intent.action.CONFIGURATION_CHANGED" />
    <protected-broadcast android:name="android.intent.action.DEVICE_STORAGE_LOW" />
    <protected-broadcast android:name="android.intent.action.DEVICE_STORAGE_OK" />
    <protected-broadcast android:name="android.intent.action.PHONE_STATE" />
    <protected-broadcast android:name="android.intent.action.SCREEN_OFF" />
    <protected-broadcast android:name="android.intent.action.SCREEN_ON" />
    <protected-broadcast android:name="android.intent.action.USER_ADDED" />
    <protected-broadcast android:name="android.intent.action.USER_REMOVED" />
    <protected-broadcast android:name="android.intent.action.USER_SWITCHED" />
    <protected-broadcast android:name="android.media.VOLUME_CHANGED_ACTION" />

    <!-- Any app that asks is granted these when it is installed. -->
    <permission android:name="android.permission.BROADCAST_STICKY"
        android:protectionLevel="normal" android:label="send sticky broadcasts" />
    <permission android:name="android.permission.FOREGROUND_SERVICE"
        android:protectionLevel="normal" android:label="run foreground service" />
    <permission android:name="android.permission.KILL_BACKGROUND_PROCESSES"
        android:protectionLevel="normal" android:label="close other apps" />
    <permission android:name="android.permission.MODIFY_AUDIO_SETTINGS"
        android:protectionLevel="normal" android:label="change your audio settings" />
    <permission android:name="android.permission.RECEIVE_BOOT_COMPLETED"
        android:protectionLevel="normal" android:label="run at startup" />
    <permission android:name="android.permission.REORDER_TASKS"
        android:protectionLevel="normal" android:label="reorder running apps" />
    <permission android:name="android.permission.WAKE_LOCK"
        android:protectionLevel="normal" android:label="keep the screen on" />

    <!-- The user grants these, while the app runs. -->
    <permission android:name="android.permission.ACCESS_COARSE_LOCATION"
        android:protectionLevel="dangerous"
        android:label="access this device's approximate location" />
    <permission android:name="android.permission.ACCESS_FINE_LOCATION"
        android:protectionLevel="dangerous" android:label="access this device's precise location" />
    <permission android:name="android.permission.READ_PHONE_STATE"
        android:protectionLevel="dangerous" android:label="see who is calling" />

    <!-- Only apps of the system image are granted these. -->
    <permission android:name="android.permission.ACCESS_CONTENT_PROVIDERS_EXTERNALLY"
        android:protectionLevel="signature" />
    <permission android:name="android.permission.ACCESS_MOCK_LOCATION"
        android:protectionLevel="signature" />
    <permission android:name="android.permission.BATTERY_STATS"
        android:protectionLevel="signature" />
    <permission android:name="android.permission.CHANGE_COMPONENT_ENABLED_STATE"
        android:protectionLevel="signature" />
    <permission android:name="android.permission.CHANGE_CONFIGURATION"
        android:protectionLevel="signature" />
    <permission android:name="android.permission.CLEAR_APP_CACHE"
        android:protectionLevel="signature" />
    <permission android:name="android.permission.CLEAR_APP_USER_DATA"
        android:protectionLevel="signature" />
    <permission android:name="android.permission.CONTROL_DEVICE_LIGHTS"
        android:protectionLevel="signature" />
    <permission android:name="android.permission.DELETE_PACKAGES"
        android:protectionLevel="signature" />
    <permission android:name="android.permission.DEVICE_POWER"
        android:protectionLevel="signature" />
    <permission android:name="android.permission.DUMP"
        android:protectionLevel="signature" />
    <permission android:name="android.permission.FORCE_STOP_PACKAGES"
        android:protectionLevel="signature" />
    <permission android:name="android.permission.GRANT_RUNTIME_PERMISSIONS"
        android:protectionLevel="signature" />
    <permission android:name="android.permission.INJECT_EVENTS"
        android:protectionLevel="signature" />
    <permission android:name="android.permission.INSTALL_PACKAGES"
        android:protectionLevel="signature" />
    <permission android:name="android.permission.INTERACT_ACROSS_USERS"
        android:protectionLevel="signature" />
    <permission android:name="android.permission.INTERNAL_SYSTEM_WINDOW"
        android:protectionLevel="signature" />
    <permission android:name="android.permission.LOCATION_HARDWARE"
        android:protectionLevel="signature" />
    <permission android:name="android.permission.MANAGE_USERS"
        android:protectionLevel="signature" />
    <permission android:name="android.permission.MODIFY_PHONE_STATE"
        android:protectionLevel="signature" />
    <permission android:name="android.permission.PACKAGE_USAGE_STATS"
        android:protectionLevel="signature" />
    <permission android:name="android.permission.READ_FRAME_BUFFER"
        android:protectionLevel="signature" />
    <permission android:name="android.permission.REAL_GET_TASKS"
        android:protectionLevel="signature" />
    <permission android:name="android.permission.REBOOT"
        android:protectionLevel="signature" />
    <permission android:name="android.permission.REMOVE_TASKS"
        android:protectionLevel="signature" />
    <permission android:name="android.permission.REVOKE_RUNTIME_PERMISSIONS"
        android:protectionLevel="signature" />
    <permission android:name="android.permission.SET_ACTIVITY_WATCHER"
        android:protectionLevel="signature" />
    <permission android:name="android.permission.SET_PREFERRED_APPLICATIONS"
        android:protectionLevel="signature" />
    <permission android:name="android.permission.STATUS_BAR_SERVICE"
        android:protectionLevel="signature" />
    <permission android:name="android.permission.STOP_APP_SWITCHES"
        android:protectionLevel="signature" />
    <permission android:name="android.permission.WRITE_SECURE_SETTINGS"
        android:protectionLevel="signature" />
    <permission android:name="android.permission.WRITE_SETTINGS"
        android:protectionLevel="signature" />

    <application android:process="system" android:persistent="true"
        android:label="Android System">
        <activity android:name="com.android.internal.app.ResolverActivity"
            android:process=":ui" android:exported="true" android:excludeFromRecents="true"
            android:theme="@android:style/Theme.Translucent" />
        <activity android:name=".GrantPermissionsActivity" android:process=":ui"
            android:excludeFromRecents="true" android:configChanges="orientation|screenSize"
            android:theme="@android:style/Theme.Translucent">
            <intent-filter>
                <action android:name="android.content.pm.action.REQUEST_PERMISSIONS" />
                <category android:name="android.intent.category.DEFAULT" />
            </intent-filter>
        </activity>
        <provider android:name=".SettingsProvider" android:authorities="settings"
            android:process=":ui" android:exported="true" />
    </application>
</manifest>
