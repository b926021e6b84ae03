package android.provider;

/** Where a setting is kept. Android: `Settings.System`, `Settings.Secure` and `Settings.Global`. */
enum SettingsTable {
    /** Each user's preferences. Writing needs WRITE_SETTINGS. */
    SYSTEM = 0,
    /** Each user's choices that matter to privacy. Writing needs WRITE_SECURE_SETTINGS. */
    SECURE = 1,
    /** What holds for all users. Writing needs WRITE_SECURE_SETTINGS. */
    GLOBAL = 2,
}
