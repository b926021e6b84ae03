package android.hardware.lights;

import android.os.IClientToken;

/** The service `lights`. There is one light, the screen's backlight, which goes from 0 to 255. */
interface ILightsManager {
    /** What the backlight shines at now. */
    int getBacklight();
    /**
     * Overrides the brightness of a lit screen until the session is closed, or its process dies.
     * The newest session counts. Needs CONTROL_DEVICE_LIGHTS.
     */
    void setBacklight(IClientToken session, int brightness);
    void closeSession(IClientToken session);
}
