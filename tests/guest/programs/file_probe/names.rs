//! Paths, links, renaming, permissions and mounts.

use crate::calls::*;

cases!(
    trailing_slashes_and_dots,
    rename_rules,
    hard_links,
    dangling_links,
    sticky_and_setgid_directories,
    chown_clears_set_id_bits_or_fails,
    removed_directory,
    listing_while_removing,
    deep_tree,
    times,
    mount_flags_and_boundaries,
    proc_links_reopen_files,
);

fn trailing_slashes_and_dots() {
    make("file", "");
    mkdir("dir");
    fs::symlink("dir", "link").unwrap();
    refused!(ENOTDIR: __NR_openat, HERE, c"file/", O_RDONLY);
    refused!(ENOTDIR: __NR_openat, HERE, c"file/..", O_RDONLY);
    refused!(EISDIR: __NR_openat, HERE, c"new/", O_CREAT | O_WRONLY, 0);
    refused!(EISDIR: __NR_openat, HERE, c"dir", O_WRONLY);
    refused!(ENOENT: __NR_openat, HERE, c"", O_RDONLY);
    refused!(ENOTDIR: __NR_unlinkat, HERE, c"file/", 0);
    refused!(ENOTDIR: __NR_unlinkat, HERE, c"link/", AT_REMOVEDIR);
    refused!(EINVAL: __NR_unlinkat, HERE, c"dir/.", AT_REMOVEDIR);
    refused!(EEXIST: __NR_mkdirat, HERE, c"dir/..", 0);
    refused!(EEXIST: __NR_mkdirat, HERE, c"/", 0);
    assert!(stat("link").is_symlink() && stat("link/").is_dir());
    assert_eq!(stat("/../..//").ino, stat("/").ino);
    assert_eq!(fs::write(&"n".repeat(256), ""), Err(Errno::ENAMETOOLONG));
    make(&"n".repeat(255), "");
    refused!(ERANGE: __NR_getcwd, &mut [0_u8; 4], 4);
}

fn rename_rules() {
    let rename =
        |from: &CStr, to: &CStr, flags: u32| call!(__NR_renameat2, HERE, from, HERE, to, flags);
    ["a/inner", "full/x", "empty"].into_iter().for_each(mkdir);
    make("file", "text");
    assert_eq!(rename(c"a", c"a/inner/a", 0), Err(Errno::EINVAL));
    assert_eq!(rename(c"a/inner", c"a", 0), Err(Errno::ENOTEMPTY));
    assert_eq!(rename(c"a", c"full", 0), Err(Errno::ENOTEMPTY));
    assert_eq!(rename(c"a", c"file", 0), Err(Errno::ENOTDIR));
    assert_eq!(rename(c"file", c"empty", 0), Err(Errno::EISDIR));
    assert_eq!(rename(c"a", c"empty", RENAME_NOREPLACE), Err(Errno::EEXIST));
    assert_eq!(rename(c"a", c"absent", RENAME_EXCHANGE), Err(Errno::ENOENT));
    assert_eq!(rename(c"a", c"a", 0), Ok(0));
    assert_eq!(stat(".").nlink, 5);
    assert_eq!(rename(c"a", c"empty", 0), Ok(0));
    assert_eq!(rename(c"empty/inner", c"file", RENAME_EXCHANGE), Ok(0));
    assert_eq!((stat(".").nlink, stat("empty").nlink), (5, 2));
    assert_eq!(stat("file/..").ino, stat(".").ino);
    reads(open(c"empty/inner", O_RDONLY), b"text");
}

fn hard_links() {
    make("first", "text");
    mkdir("dir");
    fs::hard_link("first", "dir/second").unwrap();
    assert_eq!(
        (stat("first").nlink, stat("first").ino),
        (2, stat("dir/second").ino)
    );
    assert_eq!(fs::hard_link("dir", "other"), Err(Errno::EPERM));
    assert_eq!(fs::hard_link("first", "dir"), Err(Errno::EEXIST));
    fs::rename("first", "dir/second").unwrap();
    fs::remove_file("dir/second").unwrap();
    let fd = open(c"first", O_RDONLY);
    fs::remove_file("first").unwrap();
    assert_eq!(Fd(fd as i32).metadata().unwrap().nlink, 0);
    assert_eq!(
        fs::read_link(&format!("/proc/self/fd/{fd}")).unwrap(),
        fs::current_dir().unwrap() + "/first (deleted)"
    );
    refused!(ENOENT: __NR_linkat, fd, c"", HERE, c"back", AT_EMPTY_PATH);
}

fn dangling_links() {
    fs::symlink("target", "link").unwrap();
    refused!(EEXIST: __NR_openat, HERE, c"link", O_CREAT | O_EXCL, 0o600);
    refused!(EEXIST: __NR_mkdirat, HERE, c"link", 0o700);
    open(c"link", O_CREAT);
    assert!(stat("target").is_file());
    let (link, mut text) = (open(c"link", O_PATH | O_NOFOLLOW), [0_u8; 3]);
    assert_eq!(
        (must!(__NR_readlinkat, link, c"", &mut text, 3), &text),
        (3, b"tar")
    );
    refused!(EBADF: __NR_read, link, &mut text, 1);
    refused!(EINVAL: __NR_readlinkat, HERE, c"target", &mut text, 3);
}

fn sticky_and_setgid_directories() {
    make("roots", "");
    mkdir("shared");
    fs::chown("shared", 0, 77)
        .and(fs::set_permissions("shared", 0o2777))
        .unwrap();
    become_app();
    assert_eq!(fs::remove_file("roots"), Err(Errno::EPERM));
    make("mine", "");
    assert_eq!(fs::rename("mine", "roots"), Err(Errno::EPERM));
    fs::remove_file("mine").unwrap();
    mkdir("shared/dir");
    assert_eq!(
        (stat("shared/dir").gid, stat("shared/dir").permissions()),
        (77, 0o2755)
    );
    fs::chown("shared/dir", APP, APP).unwrap();
    refused!(EPERM: __NR_mknodat, HERE, c"null", S_IFCHR | 0o666, 0x103);
    refused!(EPERM: __NR_mount, c"tmpfs", c"shared", c"tmpfs", 0, 0);
    write(
        must!(__NR_openat, HERE, c"sealed", O_CREAT | O_WRONLY, 0),
        b"the maker may write",
    );
    refused!(EACCES: __NR_openat, HERE, c"sealed", O_RDONLY);
}

fn chown_clears_set_id_bits_or_fails() {
    const ONLY_CAP_CHOWN: u64 = 1;
    for (name, mode) in [
        ("cleared", 0o6755),
        ("user", 0o4755),
        ("group", 0o2755),
        ("plain", 0o755),
    ] {
        make(name, "");
        fs::chown(name, APP, APP).unwrap();
        fs::set_permissions(name, mode).unwrap();
    }
    fs::chown("cleared", 0, 0).unwrap();
    assert_eq!(stat("cleared").permissions(), 0o755);
    sys::process::set_capabilities(ONLY_CAP_CHOWN).unwrap();
    assert_eq!(fs::chown("user", 0, 0), Err(Errno::EPERM));
    assert_eq!(fs::chown("group", 0, 0), Err(Errno::EPERM));
    assert_eq!(fs::chown("plain", 0, 0), Ok(()));
}

fn removed_directory() {
    mkdir("gone");
    fs::set_current_dir("gone")
        .and(fs::remove_dir("../gone"))
        .unwrap();
    assert_eq!(fs::write("file", ""), Err(Errno::ENOENT));
    assert_eq!(fs::current_dir(), Err(Errno::ENOENT));
    assert_eq!((stat(".").nlink, stat("..").nlink), (0, 2));
}

fn listing_while_removing() {
    (0..100).for_each(|number| make(&format!("{number}"), ""));
    let (directory, mut record, mut seen) = (open(c".", O_RDONLY), [0_u8; 24], 0);
    refused!(EINVAL: __NR_getdents64, directory, &mut record, 8);
    while must!(__NR_getdents64, directory, &mut record, record.len()) > 0 {
        let name = CStr::from_bytes_until_nul(&record[19..]).unwrap();
        seen += usize::from(call!(__NR_unlinkat, HERE, name, 0).is_ok());
    }
    assert_eq!(seen, 100);
    must!(__NR_lseek, directory, 0, SEEK_SET);
    assert_eq!(must!(__NR_getdents64, directory, &mut [0_u8; 256], 256), 48);
}

/// Freeing it, which `umount` does, must not recurse.
fn deep_tree() {
    for _ in 0..3000 {
        must!(__NR_mkdirat, HERE, c"d", 0o700);
        must!(__NR_chdir, c"d");
    }
    refused!(ENAMETOOLONG: __NR_getcwd, &mut [0_u8; PAGE], PAGE);
}

fn times() {
    let (omit, now) = (i64::from(UTIME_OMIT), i64::from(UTIME_NOW));
    let fd = must!(__NR_openat, HERE, c"file", O_CREAT | O_WRONLY, 0o666);
    must!(__NR_utimensat, HERE, c"file", &[0, omit, 1234, 5], 0);
    assert_eq!(stat("file").modified().as_nanos(), 1_234_000_000_005);
    refused!(EINVAL: __NR_utimensat, HERE, c"file", &[0, omit, 0, -5], 0);
    write(fd, b"x");
    assert!(
        stat("file").modified().as_secs() > 1_600_000_000,
        "the wall clock is set"
    );
    become_app();
    refused!(EPERM: __NR_utimensat, HERE, c"file", &[0, omit, 1, 0], 0);
    must!(__NR_utimensat, fd, 0, &[0, now, 0, now], 0);
}

fn mount_flags_and_boundaries() {
    mkdir("point/hidden");
    make("outside", "");
    assert_eq!(fs::mount("x", "point", "ext9", 0, ""), Err(Errno::ENODEV));
    assert_eq!(
        fs::mount("x", "point", "tmpfs", 0, "size=much"),
        Err(Errno::EINVAL)
    );
    fs::mount(
        "x",
        "point",
        "tmpfs",
        MS_NODEV | MS_NOEXEC,
        "size=8k,mode=711",
    )
    .unwrap();
    assert!(!fs::exists("point/hidden") && fs::exists("point/../outside"));
    assert_eq!(stat("point").permissions(), 0o711);
    assert_eq!(fs::rename("outside", "point/in"), Err(Errno::EXDEV));
    assert_eq!(fs::remove_dir("point"), Err(Errno::EBUSY));
    must!(__NR_mknodat, HERE, c"point/null", S_IFCHR | 0o666, 0x103);
    refused!(EACCES: __NR_openat, HERE, c"point/null", O_RDONLY);
    let file = open(c"point/file", O_CREAT | O_RDWR);
    assert_eq!(
        must!(__NR_write, file, &[1_u8; 3 * PAGE], 3 * PAGE),
        2 * PAGE
    );
    refused!(ENOSPC: __NR_write, file, b"x", 1);
    refused!(EPERM: __NR_mmap, 0, PAGE, PROT_READ | PROT_EXEC, MAP_PRIVATE, file, 0);
    assert_eq!(fs::unmount("point"), Err(Errno::EBUSY));
    close(file);
    fs::mount("", "point", "", MS_REMOUNT | MS_RDONLY, "").unwrap();
    assert_eq!(fs::remove_file("point/file"), Err(Errno::EROFS));
    assert!(
        fs::read_to_string("/proc/mounts")
            .unwrap()
            .contains("/point tmpfs ro")
    );
    fs::unmount("point").unwrap();
    assert!(fs::exists("point/hidden"));
}

fn proc_links_reopen_files() {
    let [reader, writer] = pipe(0);
    let path = format!("/proc/self/fd/{writer}");
    assert!(fs::read_link(&path).unwrap().starts_with("pipe:["));
    make(&path, "through");
    reads(reader, b"through");
    make("/proc/self/cwd/file", "");
    assert!(fs::exists("file") && fs::exists("/proc/thread-self/stat"));
    assert_eq!(
        fs::read_to_string("/proc/self/stat")
            .unwrap()
            .split(' ')
            .count(),
        52
    );
    make("/proc/self/oom_score_adj", "900\n");
    assert_eq!(
        fs::read_to_string("/proc/self/oom_score_adj").unwrap(),
        "900\n"
    );
    assert_eq!(
        fs::write("/proc/self/oom_score_adj", "1001"),
        Err(Errno::EINVAL)
    );
    become_app();
    assert!(fs::read("/proc/1/maps").is_err() && fs::read_link("/proc/1/exe").is_err());
}
