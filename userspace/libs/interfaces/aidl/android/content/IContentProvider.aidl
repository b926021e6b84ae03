package android.content;

import android.net.Uri;
import android.os.Bundle;

/**
 * A content provider, as its clients call it. It checks each caller with checkUriPermission.
 *
 * There is no SQL here: a row is a bundle of its columns, and the URI and `arguments` select.
 * New methods go at the end.
 */
interface IContentProvider {
    List<Bundle> query(in Uri uri, in Bundle arguments);
    /** Gives the URI of the new row. */
    @nullable Uri insert(in Uri uri, in Bundle values);
    /** Gives the number of rows changed. */
    int update(in Uri uri, in Bundle values);
    /** Gives the number of rows deleted. */
    int delete(in Uri uri);
    /** The MIME type of what `uri` names. As on Android, anyone may ask. */
    @nullable String getType(in Uri uri);
    ParcelFileDescriptor openFile(in Uri uri, boolean forWriting);
    /** A method that the provider itself defines, and for which it checks the caller itself. */
    Bundle call(String method, in Bundle extras);
}
