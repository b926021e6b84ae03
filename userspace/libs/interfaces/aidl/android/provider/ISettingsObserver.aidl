package android.provider;

/** Hears of the settings of its own user. Android: `ContentObserver`. */
oneway interface ISettingsObserver {
    void onChange(SettingsTable table, String name);
}
