package android.appwidget;

/** A launcher's place for one widget. */
oneway interface IAppWidgetHost {
    /** What it should show: the bytes of a RemoteViews. */
    void updateAppWidget(in byte[] views);
}
