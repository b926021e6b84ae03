package android.appwidget;

import android.appwidget.IAppWidgetHost;

/**
 * What a service that supplies a widget gives to those who bind to it.
 * Differs from Android: host and provider talk directly, with no `appwidget` service between them.
 */
oneway interface IAppWidgetProvider {
    /** The action that such a service's filter takes. */
    const String ACTION_APPWIDGET_UPDATE = "android.appwidget.action.APPWIDGET_UPDATE";

    /** Asks for the views, now and whenever they change. */
    void startListening(IAppWidgetHost host);
}
