package android.os;

/** The service `permission`, through which native daemons check their callers. */
interface IPermissionController {
    boolean checkPermission(String permission, int pid, int uid);
    List<String> getPackagesForUid(int uid);
}
