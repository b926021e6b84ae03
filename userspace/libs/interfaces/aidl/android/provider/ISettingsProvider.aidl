package android.provider;

import android.os.Bundle;

/** The service `settings`, which works on the caller's own user. Anyone may read. */
interface ISettingsProvider {
    /** In SYSTEM: the backlight, from 10 to 255. */
    const String SCREEN_BRIGHTNESS = "screen_brightness";
    /** In SYSTEM: 1 if the light sensor sets the backlight instead. */
    const String SCREEN_BRIGHTNESS_MODE = "screen_brightness_mode";
    /** In SYSTEM: how many milliseconds without a touch or a key turn the screen off. */
    const String SCREEN_OFF_TIMEOUT = "screen_off_timeout";
    /** In SYSTEM: 1 if the accelerometer turns the picture. */
    const String ACCELEROMETER_ROTATION = "accelerometer_rotation";
    /** In SYSTEM: the rotation otherwise, from 0 to 3. */
    const String USER_ROTATION = "user_rotation";
    /** In SECURE: 0 if location is off, and up to 3 if it is on. */
    const String LOCATION_MODE = "location_mode";
    /** In GLOBAL: the `PLUGGED_*` bits of the chargers that keep the screen on. */
    const String STAY_ON_WHILE_PLUGGED_IN = "stay_on_while_plugged_in";

    @nullable String get(SettingsTable table, String name);
    /** Null deletes a setting, which gives one of the system's its default back. */
    void put(SettingsTable table, String name, @nullable String value);
    /** Each setting of a table, as a string. */
    Bundle list(SettingsTable table);
    void registerObserver(ISettingsObserver observer);
    void unregisterObserver(ISettingsObserver observer);
}
