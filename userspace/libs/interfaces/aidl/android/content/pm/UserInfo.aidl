package android.content.pm;

/** One user of the device. */
@RustDerive(PartialEq=true)
parcelable UserInfo {
    int id;
    String name;
}
