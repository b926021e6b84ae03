//! What people type on a phone, and the lines that their scripts look for. It all shares one boot.

use crate::shell::check;
use harness::apps::{behind_lab, manifest};
use harness::{Boot, on_linux};

#[rustfmt::skip]
const LOGCAT: &[(&str, &str)] = &[
    ("log -t Trial old; t=$(logcat -d -b main -s Trial -v time,nsec | cut -c1-24); log -t Trial new
      logcat -b main -v raw -s Trial -t \"$t\"; logcat -b main -v raw -s Trial -m 1 -T \"$t\"
      logcat --tail=4000000000.0",
        "old\nnew\nold"),
    ("logcat -t 8-6 2>&1 | head -n 1", "logcat: -t \"8-6\" not in time format"),
    ("ANDROID_LOG_TAGS='Trial:I *:S' ANDROID_PRINTF_LOG=tag logcat -d --buffer=main",
        "I/Trial   : old\nI/Trial   : new"),
    ("logcat -d -b main -s Trial -v monotonic | grep -cE '^ +[0-9]{1,3}\\.[0-9]{3} '", "2"),
    ("logcat -db main -s Trial --format raw --regex='n\\w+' --max-count=1 --print", "old\nnew"),
    ("logcat -d -b events -v descriptive,raw -s am_proc_bound -m 1 | cut -d, -f1", "[User=0"),
    ("to='logcat -d -b main -s Trial -v usec -f log'; $to; log -t Trial third; $to
      cut -d: -f4 log; logcat -c -f log; ls log*",
        " old\n new\n third\nls: log*: No such file or directory"),
    ("logcat -d -b all --file=log -r 1 -n 2; ls log.*", "log.1\nlog.2"),
    ("setprop log.tag.Trial E; log -p i -t Trial chatter; log -p e -t Trial grave
      logcat -d -b main -v raw -s Trial | tail -n 2", "third\ngrave"),
    ("logcat --buffer-size=1M -b crash; logcat --buffer-size -b crash",
        "crash: ring buffer is 1Mb (0b consumed), max entry is 5120b, max payload is 4068b"),
    ("logcat --prune='~! 1000'; logcat -p; logcat -S -b main | head -n 1",
        "~! 1000\nsize/num main"),
    ("logcat -d -b all | grep -c '^-* switch'; logcat -d -D -b all | grep 'to main$' | tail -n 1",
        "0\n--------- switch to main"),
    // A header of 28 bytes, the priority, and two strings with their NULs.
    ("log -t Bin abc & wait; logcat -d -B -b main --pid=$! | wc -c", "37"),
    ("for id in a a b; do logcat -b main -s Trial -v raw -m 1 -f kept --id=$id; wc -l < kept; done",
        "1\n2\n1"),
    // Nothing comes until nine tenths of the buffer are full, which takes over ten such lines.
    ("logcat -b main -c; logcat -b main -G 64K; line=$(printf %04000d 0); n=0
      logcat -b main --wrap -T 1.0 -s Wrap -v raw -m 1 > wrapped &
      until [ -s wrapped ]; do log -t Wrap $line; n=$((n + 1)); done
      wait; logcat -b main -G 256K; cut -c1-3 wrapped; echo $((n > 10))", "000\n1"),
];

#[rustfmt::skip]
const PACKAGES: &[(&str, &str)] = &[
    ("pm path no.such; echo $?", "1"),
    ("pm install /test.apk | cut -d: -f1; pm install -t -i org.morula.lab /test.apk
      pm list packages -i -3",
        "Failure [INSTALL_FAILED_TEST_ONLY\nSuccess\n\
         package:org.example.test  installer=org.morula.lab"),
    ("dumpsys package org.example.test | grep -E 'pkgFlags|installerP'
      dumpsys package org.example.test | grep -c \"Time=$(date +%Y)-..-.. ..:..:..$\"",
        "    installerPackageName=org.morula.lab\n    \
         pkgFlags=[ DEBUGGABLE HAS_CODE ALLOW_CLEAR_USER_DATA TEST_ONLY LARGE_HEAP ]\n2"),
    ("dumpsys package org.morula.lab | grep -E 'pkgFlags|MAIN:$'",
        "      android.intent.action.MAIN:\n    \
         pkgFlags=[ SYSTEM HAS_CODE ALLOW_CLEAR_USER_DATA ALLOW_BACKUP ]"),
    ("pm list features | grep touchscreen; pm has-feature no.such; pm list instrumentation",
        "feature:android.hardware.touchscreen\nfalse\n\
         instrumentation:org.example.test/.Runner (target=org.morula.lab)"),
    ("size=$(stat -c %s /test.apk); id=$(pm install-create -r -t -S $size | tr -d 'A-z: ')
      pm install-write -S $size $id base.apk - < /test.apk | tr -d 0-9; pm install-commit $id
      id=$(pm install-create -t | tr -d 'A-z: ')
      for name in a b; do pm install-write $id $name /test.apk >/dev/null; done
      pm install-commit $id; ls /data/app",
        "Success: streamed  bytes\nSuccess\nFailure [INSTALL_FAILED_INVALID_APK: \
         Split APKs are not supported, and the session has both a and b]\norg.example.test-2"),
    ("id=$(pm install-create -t | tr -d 'A-z: '); cmd devicestoragemonitor force-low >/dev/null
      pm install-write $id a /test.apk | cut -d: -f1; cmd devicestoragemonitor reset >/dev/null
      pm install-write $id a /test.apk >/dev/null; ls /data/app | grep -c tmp
      su shell pm install-abandon $id 2>&1 | grep -c 'no access'
      pm install-abandon $id; ls /data/app",
        "Failure [INSTALL_FAILED_INSUFFICIENT_STORAGE\n1\n1\nSuccess\norg.example.test-2"),
    ("pm uninstall --user 0 org.morula.clock; pm list packages clock; pm list packages -u clock
      pm install-existing org.morula.clock; pm hide org.morula.clock; pm path org.morula.clock",
        "Success\npackage:org.morula.clock\nPackage org.morula.clock installed for user: 0\n\
         Package org.morula.clock new hidden state: true"),
    ("pm install --instant /test.apk; pm suspend org.morula.lab",
        "Error: --instant: Morula has no instant or preloaded apps\n\
         Error: suspend: Morula has no suspended apps"),
];

#[rustfmt::skip]
const RUN_AS: &[(&str, &str)] = &[
    ("uid=$(stat -c %u /data/data/org.example.test)
      su shell run-as org.example.test sh -c 'grep -E \"^(Uid|Gid|CapPrm)\" /proc/$$/status; pwd' |
      while read line; do echo ${line//$uid/app}; done",
        "Uid: app app app app\nGid: app app app app\nCapPrm: 0000000000000000\n\
         /data/data/org.example.test"),
    ("for app in org.morula.lab android no.such; do su shell run-as $app id; done",
        "run-as: package not debuggable: org.morula.lab\n\
         run-as: package not an application: android\nrun-as: unknown package: no.such"),
    ("su 10057 /system/bin/run-as org.example.test id; su 10057,shell run-as org.example.test id",
        "su: /system/bin/run-as: Permission denied\n\
         run-as: only 'shell' or 'root' users can run this program"),
    ("su shell,shell,adb,log,input,inet,sdcard_r,sdcard_rw,readproc run-as org.example.test id -Gn |
      cut -d' ' -f2- | tr ' ' '\\n' | sort
      su shell,shell,log run-as org.example.test id -G | wc -w",
        "inet\nsdcard_r\nsdcard_rw\n1"),
    ("[ $(run-as org.example.test sh -c 'echo $PATH') = $PATH ] && run-as org.example.test greet
      stat -c '%a %U %G' /system/bin/run-as", "hello\n4750 root shell"),
    // On /data, the bit counts for nothing.
    ("cp /system/bin/run-as .; chmod 4755 run-as
      su shell ./run-as org.example.test id 2>&1 | grep -c 'not permitted'", "1"),
];

#[rustfmt::skip]
const USERS: &[(&str, &str)] = &[
    ("pm create-user Ada >/dev/null; pm install -t -g --user 10 /test.apk
      dumpsys package org.example.test | grep -oE 'User [0-9]+:|LOCATION: granted=true'",
        "Success\nUser 0:\nUser 10:\nLOCATION: granted=true"),
    ("pm uninstall --user 0 org.example.test", "Success"),
    ("note=/data/user/10/org.example.test/note; echo kept > $note; pm uninstall -k org.example.test
      pm uninstall --user 0 org.example.test; cat $note",
        "Success\nFailure [not installed for 0]\nkept"),
];

#[rustfmt::skip]
const SCREEN_AND_PROCESSES: &[(&str, &str)] = &[
    ("am start -W --esal words a,b --efa sizes 1.5,2 \
      'intent:#Intent;component=org.morula.lab/.SingleTop;S.word=a%20b;end' | grep Status
      ui wait Standard; dumpsys window windows | grep mCurrentFocus | cut -d' ' -f4-",
        "Status: ok\nu0 org.morula.lab/org.morula.lab.SingleTop}"),
    ("for word in l a s; do dumpsys window $word 2>&1 | grep -oE '(lastanr|animator|sessions):'
      done
      dumpsys batterystats no.such > said 2>&1 || grep -o 'Unknown package.*' said",
        "lastanr:\nanimator:\nsessions:\nUnknown package: no.such"),
    ("input keyevent --longpress KEYCODE_A; echo $?", "0"),
    ("turn() { dumpsys display | grep -o 'orientation=.'; }; turn
      cmd display set-user-rotation lock 1; turn; dumpsys input | grep SurfaceOrientation",
        "orientation=0\norientation=1\n  SurfaceOrientation: 1"),
    ("dumpsys power | grep -E 'DisplaySuspend|Display Power'",
        "  mHoldingDisplaySuspendBlocker=true\nDisplay Power: state=ON"),
    ("dumpsys battery set temp 300; dumpsys battery | grep temp", "  temperature: 300"),
    ("ps -A | head -n 1; ps -p 1 | tail -n 1 | tr -s ' ' | cut -d' ' -f1-3,7,9",
        "USER           PID  PPID     VSZ    RSS WCHAN            ADDR S NAME\nroot 1 0 0 init"),
    ("ps -P $(pidof zygote) -k -UID,PID -n -o USER:4=,NAME= | tail -n 1", "1000 system_server"),
    ("ls -d /sys/devices/system/cpu/cpu[0-9] | cut -d/ -f6", "cpu0\ncpu1"),
];

/// Debian's Linux has no drivers for these without its modules.
#[rustfmt::skip]
const EVENTS: &[(&str, &str)] = &[
    ("getevent -lp | grep -c 'ABS_X .* max 32767'", "1"),
    ("getevent -lc 1 > events & until [ -s events ]; do :; done
      sendevent /dev/input/event0 1 30 0; wait; tail -n 1 events | tr -s ' '",
        "/dev/input/event0: EV_KEY KEY_A UP"),
];

#[test]
fn commands_take_androids_options_and_give_its_answers() {
    let body = r#"<application android:testOnly="true" android:debuggable="true"
            android:allowBackup="false" android:largeHeap="true"/>
        <uses-permission android:name="android.permission.ACCESS_FINE_LOCATION"/>
        <instrumentation android:name=".Runner" android:targetPackage="org.morula.lab"/>"#;
    let apk = behind_lab(manifest("org.example.test", "", body));
    let boot = Boot::new().cpus(2).screen().file("/test.apk", apk);
    let listener = r#"<application android:persistent="true"><receiver android:name=".Removed">
        <intent-filter><action android:name="android.intent.action.PACKAGE_FULLY_REMOVED"/>
        <data android:scheme="package"/></intent-filter></receiver></application>"#;
    let listener = behind_lab(manifest("org.example.listener", "", listener));
    let boot = boot.file("/system/app/listener.apk", listener);
    let greet = "#!/system/bin/sh\necho hello";
    let mut system = boot.program("/vendor/bin/greet", greet).start();
    let events = if on_linux() { &[] } else { EVENTS };
    let cases = [
        LOGCAT,
        PACKAGES,
        RUN_AS,
        SCREEN_AND_PROCESSES,
        events,
        USERS,
    ];
    check(&mut system, &cases.concat());
    // All that has lost its data here has done so for one user.
    system.wait_for_anywhere("Removed#1 onReceive");
}
