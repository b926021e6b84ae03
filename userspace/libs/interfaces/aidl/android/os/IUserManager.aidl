package android.os;

import android.content.pm.UserInfo;

/** The service `user`: who has their own apps' data, tasks and Home on this device. */
interface IUserManager {
    /** Needs MANAGE_USERS. A bad name, or one user too many, throws an exception that says so. */
    UserInfo createUser(String name);

    /**
     * Kills a user's processes and deletes their data. False for user 0, the user in front and
     * one who does not exist. Needs MANAGE_USERS.
     */
    boolean removeUser(int userId);

    /** Needs MANAGE_USERS. */
    List<UserInfo> getUsers();

    /** The caller's own user. */
    UserInfo getCallingUser();
}
