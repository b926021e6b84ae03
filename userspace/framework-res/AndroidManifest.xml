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
    <!-- These too, as "normal" is the default. Nothing here needs them. -->
    <permission android:name="android.permission.ACCESS_LOCATION_EXTRA_COMMANDS" />
    <permission android:name="android.permission.ACCESS_NETWORK_STATE" />
    <permission android:name="android.permission.ACCESS_NOTIFICATION_POLICY" />
    <permission android:name="android.permission.ACCESS_WIFI_STATE" />
    <permission android:name="android.permission.AUTHENTICATE_ACCOUNTS" />
    <permission android:name="android.permission.BLUETOOTH" />
    <permission android:name="android.permission.BLUETOOTH_ADMIN" />
    <permission android:name="android.permission.CHANGE_NETWORK_STATE" />
    <permission android:name="android.permission.CHANGE_WIFI_MULTICAST_STATE" />
    <permission android:name="android.permission.CHANGE_WIFI_STATE" />
    <permission android:name="android.permission.DISABLE_KEYGUARD" />
    <permission android:name="android.permission.EXPAND_STATUS_BAR" />
    <permission android:name="android.permission.FLASHLIGHT" />
    <permission android:name="android.permission.GET_PACKAGE_SIZE" />
    <permission android:name="android.permission.GET_TASKS" />
    <permission android:name="android.permission.INTERNET" />
    <permission android:name="android.permission.MANAGE_ACCOUNTS" />
    <permission android:name="android.permission.MANAGE_OWN_CALLS" />
    <permission android:name="android.permission.NFC" />
    <permission android:name="android.permission.NFC_TRANSACTION_EVENT" />
    <permission android:name="android.permission.READ_PROFILE" />
    <permission android:name="android.permission.READ_SYNC_SETTINGS" />
    <permission android:name="android.permission.READ_SYNC_STATS" />
    <permission android:name="android.permission.REQUEST_COMPANION_RUN_IN_BACKGROUND" />
    <permission android:name="android.permission.REQUEST_COMPANION_USE_DATA_IN_BACKGROUND" />
    <permission android:name="android.permission.REQUEST_DELETE_PACKAGES" />
    <permission android:name="android.permission.REQUEST_IGNORE_BATTERY_OPTIMIZATIONS" />
    <permission android:name="android.permission.RESTART_PACKAGES" />
    <permission android:name="android.permission.SET_WALLPAPER" />
    <permission android:name="android.permission.SET_WALLPAPER_HINTS" />
    <permission android:name="android.permission.TRANSMIT_IR" />
    <permission android:name="android.permission.USE_BIOMETRIC" />
    <permission android:name="android.permission.USE_CREDENTIALS" />
    <permission android:name="android.permission.USE_FINGERPRINT" />
    <permission android:name="android.permission.VIBRATE" />
    <permission android:name="android.permission.WRITE_SMS" />
    <permission android:name="android.permission.WRITE_SYNC_SETTINGS" />
    <permission android:name="com.android.alarm.permission.SET_ALARM" />
    <permission android:name="com.android.launcher.permission.INSTALL_SHORTCUT" />
    <permission android:name="com.android.launcher.permission.UNINSTALL_SHORTCUT" />

    <!-- The user grants these while the app runs, a group at a time. A group's description ends
         the question "Allow APP to …?". -->
    <permission-group android:name="android.permission-group.CALENDAR" android:label="Calendar"
        android:description="access your calendar" />
    <permission android:name="android.permission.READ_CALENDAR"
        android:protectionLevel="dangerous"
        android:permissionGroup="android.permission-group.CALENDAR"
        android:label="read calendar events" />
    <permission android:name="android.permission.WRITE_CALENDAR"
        android:protectionLevel="dangerous"
        android:permissionGroup="android.permission-group.CALENDAR"
        android:label="change calendar events" />
    <permission-group android:name="android.permission-group.CALL_LOG" android:label="Call logs"
        android:description="access your phone call logs" />
    <permission android:name="android.permission.PROCESS_OUTGOING_CALLS"
        android:protectionLevel="dangerous"
        android:permissionGroup="android.permission-group.CALL_LOG"
        android:label="reroute outgoing calls" />
    <permission android:name="android.permission.READ_CALL_LOG"
        android:protectionLevel="dangerous"
        android:permissionGroup="android.permission-group.CALL_LOG" android:label="read call log" />
    <permission android:name="android.permission.WRITE_CALL_LOG"
        android:protectionLevel="dangerous"
        android:permissionGroup="android.permission-group.CALL_LOG"
        android:label="write call log" />
    <permission-group android:name="android.permission-group.CAMERA" android:label="Camera"
        android:description="take pictures and record video" />
    <permission android:name="android.permission.CAMERA" android:protectionLevel="dangerous"
        android:permissionGroup="android.permission-group.CAMERA"
        android:label="take pictures and videos" />
    <permission-group android:name="android.permission-group.CONTACTS" android:label="Contacts"
        android:description="access your contacts" />
    <permission android:name="android.permission.GET_ACCOUNTS"
        android:protectionLevel="dangerous"
        android:permissionGroup="android.permission-group.CONTACTS"
        android:label="find accounts on the device" />
    <permission android:name="android.permission.READ_CONTACTS"
        android:protectionLevel="dangerous"
        android:permissionGroup="android.permission-group.CONTACTS"
        android:label="read your contacts" />
    <permission android:name="android.permission.WRITE_CONTACTS"
        android:protectionLevel="dangerous"
        android:permissionGroup="android.permission-group.CONTACTS"
        android:label="modify your contacts" />
    <permission-group android:name="android.permission-group.LOCATION" android:label="Location"
        android:description="access this device's location" />
    <permission android:name="android.permission.ACCESS_COARSE_LOCATION"
        android:protectionLevel="dangerous"
        android:permissionGroup="android.permission-group.LOCATION"
        android:label="access approximate location" />
    <permission android:name="android.permission.ACCESS_FINE_LOCATION"
        android:protectionLevel="dangerous"
        android:permissionGroup="android.permission-group.LOCATION"
        android:label="access precise location" />
    <permission-group android:name="android.permission-group.MICROPHONE" android:label="Microphone"
        android:description="record audio" />
    <permission android:name="android.permission.RECORD_AUDIO"
        android:protectionLevel="dangerous"
        android:permissionGroup="android.permission-group.MICROPHONE"
        android:label="record audio" />
    <permission-group android:name="android.permission-group.PHONE" android:label="Phone"
        android:description="make and manage phone calls" />
    <permission android:name="android.permission.ACCEPT_HANDOVER"
        android:protectionLevel="dangerous"
        android:permissionGroup="android.permission-group.PHONE"
        android:label="continue another app's call" />
    <permission android:name="com.android.voicemail.permission.ADD_VOICEMAIL"
        android:protectionLevel="dangerous"
        android:permissionGroup="android.permission-group.PHONE" android:label="add voicemail" />
    <permission android:name="android.permission.ANSWER_PHONE_CALLS"
        android:protectionLevel="dangerous"
        android:permissionGroup="android.permission-group.PHONE"
        android:label="answer phone calls" />
    <permission android:name="android.permission.CALL_PHONE" android:protectionLevel="dangerous"
        android:permissionGroup="android.permission-group.PHONE"
        android:label="call phone numbers" />
    <permission android:name="android.permission.READ_PHONE_NUMBERS"
        android:protectionLevel="dangerous"
        android:permissionGroup="android.permission-group.PHONE"
        android:label="read phone numbers" />
    <permission android:name="android.permission.READ_PHONE_STATE"
        android:protectionLevel="dangerous"
        android:permissionGroup="android.permission-group.PHONE"
        android:label="read phone status" />
    <permission android:name="android.permission.USE_SIP" android:protectionLevel="dangerous"
        android:permissionGroup="android.permission-group.PHONE"
        android:label="make and receive SIP calls" />
    <permission-group android:name="android.permission-group.SENSORS" android:label="Body sensors"
        android:description="access sensor data about your vital signs" />
    <permission android:name="android.permission.BODY_SENSORS"
        android:protectionLevel="dangerous"
        android:permissionGroup="android.permission-group.SENSORS"
        android:label="access body sensors" />
    <permission-group android:name="android.permission-group.SMS" android:label="SMS"
        android:description="send and view SMS messages" />
    <permission android:name="android.permission.READ_CELL_BROADCASTS"
        android:protectionLevel="dangerous"
        android:permissionGroup="android.permission-group.SMS"
        android:label="read cell broadcasts" />
    <permission android:name="android.permission.READ_SMS" android:protectionLevel="dangerous"
        android:permissionGroup="android.permission-group.SMS" android:label="read text messages" />
    <permission android:name="android.permission.RECEIVE_MMS" android:protectionLevel="dangerous"
        android:permissionGroup="android.permission-group.SMS" android:label="receive MMS" />
    <permission android:name="android.permission.RECEIVE_SMS" android:protectionLevel="dangerous"
        android:permissionGroup="android.permission-group.SMS" android:label="receive SMS" />
    <permission android:name="android.permission.RECEIVE_WAP_PUSH"
        android:protectionLevel="dangerous"
        android:permissionGroup="android.permission-group.SMS"
        android:label="receive WAP messages" />
    <permission android:name="android.permission.SEND_SMS" android:protectionLevel="dangerous"
        android:permissionGroup="android.permission-group.SMS" android:label="send SMS" />
    <permission-group android:name="android.permission-group.STORAGE" android:label="Storage"
        android:description="access photos, media, and files on your device" />
    <permission android:name="android.permission.READ_EXTERNAL_STORAGE"
        android:protectionLevel="dangerous"
        android:permissionGroup="android.permission-group.STORAGE"
        android:label="read shared storage" />
    <permission android:name="android.permission.WRITE_EXTERNAL_STORAGE"
        android:protectionLevel="dangerous"
        android:permissionGroup="android.permission-group.STORAGE"
        android:label="change shared storage" />

    <!-- Only apps of the system image are granted these. With "development", pm grant gives one
         to any app, and with "pre23" an app for Android 5 has it. -->
    <permission android:name="android.permission.ACCESS_CONTENT_PROVIDERS_EXTERNALLY"
        android:protectionLevel="signature" />
    <permission android:name="android.permission.ACCESS_MOCK_LOCATION"
        android:protectionLevel="signature" />
    <permission android:name="android.permission.BATTERY_STATS"
        android:protectionLevel="signature|development" />
    <permission android:name="android.permission.CHANGE_COMPONENT_ENABLED_STATE"
        android:protectionLevel="signature" />
    <permission android:name="android.permission.CHANGE_CONFIGURATION"
        android:protectionLevel="signature|development" />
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
        android:protectionLevel="signature|development" />
    <permission android:name="android.permission.FORCE_STOP_PACKAGES"
        android:protectionLevel="signature" />
    <permission android:name="android.permission.GRANT_RUNTIME_PERMISSIONS"
        android:protectionLevel="signature" />
    <permission android:name="android.permission.INJECT_EVENTS"
        android:protectionLevel="signature" />
    <permission android:name="android.permission.INSTALL_PACKAGES"
        android:protectionLevel="signature" />
    <permission android:name="android.permission.INTERACT_ACROSS_USERS"
        android:protectionLevel="signature|development" />
    <permission android:name="android.permission.INTERNAL_SYSTEM_WINDOW"
        android:protectionLevel="signature" />
    <permission android:name="android.permission.LOCATION_HARDWARE"
        android:protectionLevel="signature" />
    <permission android:name="android.permission.MANAGE_USERS"
        android:protectionLevel="signature" />
    <permission android:name="android.permission.MODIFY_PHONE_STATE"
        android:protectionLevel="signature" />
    <permission android:name="android.permission.PACKAGE_USAGE_STATS"
        android:protectionLevel="signature|development" />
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
        android:protectionLevel="signature|development" />
    <permission android:name="android.permission.WRITE_SETTINGS"
        android:protectionLevel="signature|pre23" />
    <!-- Nothing here needs these. -->
    <permission android:name="android.permission.BIND_ACCESSIBILITY_SERVICE"
        android:protectionLevel="signature" />
    <permission android:name="android.permission.BIND_APPWIDGET"
        android:protectionLevel="signature" />
    <permission android:name="android.permission.BIND_DEVICE_ADMIN"
        android:protectionLevel="signature" />
    <permission android:name="android.permission.BIND_INPUT_METHOD"
        android:protectionLevel="signature" />
    <permission android:name="android.permission.BIND_JOB_SERVICE"
        android:protectionLevel="signature" />
    <permission android:name="android.permission.BIND_NOTIFICATION_LISTENER_SERVICE"
        android:protectionLevel="signature" />
    <permission android:name="android.permission.BIND_QUICK_SETTINGS_TILE"
        android:protectionLevel="signature" />
    <permission android:name="android.permission.BIND_REMOTEVIEWS"
        android:protectionLevel="signature" />
    <permission android:name="android.permission.BIND_VPN_SERVICE"
        android:protectionLevel="signature" />
    <permission android:name="android.permission.BIND_WALLPAPER"
        android:protectionLevel="signature" />
    <permission android:name="android.permission.BROADCAST_SMS"
        android:protectionLevel="signature" />
    <permission android:name="android.permission.CALL_PRIVILEGED"
        android:protectionLevel="signature" />
    <permission android:name="android.permission.INTERACT_ACROSS_USERS_FULL"
        android:protectionLevel="signature" />
    <permission android:name="android.permission.MOUNT_UNMOUNT_FILESYSTEMS"
        android:protectionLevel="signature" />
    <permission android:name="android.permission.READ_LOGS"
        android:protectionLevel="signature|development" />
    <permission android:name="android.permission.READ_PRIVILEGED_PHONE_STATE"
        android:protectionLevel="signature" />
    <permission android:name="android.permission.REQUEST_INSTALL_PACKAGES"
        android:protectionLevel="signature" />
    <permission android:name="android.permission.SET_ALWAYS_FINISH"
        android:protectionLevel="signature|development" />
    <permission android:name="android.permission.SET_TIME" android:protectionLevel="signature" />
    <permission android:name="android.permission.SYSTEM_ALERT_WINDOW"
        android:protectionLevel="signature|development|pre23" />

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
