//! The shell and the everyday tools.

use harness::{Boot, System, on_linux};

fn bare() -> Boot {
    Boot::new().remove("/system/bin/app_process64")
}

#[track_caller]
pub fn check(system: &mut System, cases: &[(&str, &str)]) {
    let mut wrong = String::new();
    for (script, expected) in cases {
        let output = system.run(&format!("cd /data/local/tmp; {script}"));
        let printed = output.stdout + &output.stderr;
        if printed.trim_end() != *expected {
            wrong += &format!("{script}\n  gave {printed:?}\n  not  {expected:?}\n");
        }
    }
    assert!(wrong.is_empty(), "{wrong}");
}

#[rustfmt::skip]
const LANGUAGE: &[(&str, &str)] = &[
    ("false && echo a || echo b; ! true; echo $?", "b\n1"),
    (r#"a='x  y'; echo $a "$a" '$a' "$(echo "$a" | wc -w)" $((6 * 7))"#, "x y x  y $a 2 42"),
    ("echo a > f; echo b >> f; cat < f; ls none 2>&1 >/dev/null | wc -l", "a\nb\n1"),
    ("exec 3> g; echo c >&3; exec 3>&-; cat g; cat <<E\n$((1+1))\nE", "c\n2"),
    ("for i in 1 2 3 4; do if [ $i = 2 ]; then continue; elif [ $i -gt 3 ]; then break; fi
      echo $i; done", "1\n3"),
    ("i=0; while ((i < 3)); do i=$((i + 1)); done; until true; do :; done; echo $i", "3"),
    ("case abc in x*) echo no;; a?c | d) echo yes;; esac; [[ abc == a* && x =~ ^x+$ ]]; echo $?",
        "yes\n0"),
    (r#"f() { local a=$1; shift; echo "$a:$#"; return 3; }; a=out; f 'p q' r; echo $? $a"#,
        "p q:1\n3 out"),
    ("A=1 sh -c 'echo $A'; echo ${A-unset}; (cd /; exit 4); echo $? $PWD",
        "1\nunset\n4 /data/local/tmp"),
    ("echo 'a b c' | { read x y; echo $y-$x; }; IFS=: read x y <<< 1:2; echo $y", "b c-a\n2"),
    ("sleep 100 & kill $!; wait $!; echo $?; sh -c 'exit 5' & wait $!; echo $?", "143\n5"),
    ("trap 'echo bye' EXIT; set -e; false || true; false; echo unreached", "bye"),
    ("set -o pipefail; false | true; echo $?; yes | head -n 1", "1\ny"),
    ("nothing; echo $?; /init.rc; echo $?",
        "127\n126\nsh: nothing: not found\nsh: /init.rc: Permission denied"),
    ("echo a\nif then", "a\nsh: syntax error: unexpected 'then'"),
    ("f() { f; }; f", "sh: commands are nested more than 1000 deep"),
    ("/windows.sh one; . /windows.sh two",
        "one\n/windows.sh[3]: oops: not found\ntwo\n/windows.sh[3]: oops: not found"),
];

#[rustfmt::skip]
const TOOLS: &[(&str, &str)] = &[
    ("seq 20 | grep -n -B1 '^1[05]$'", "9-9\n10:10\n--\n14-14\n15:15"),
    ("echo 'Ab ab abb' | grep -oiwE 'a(b|c){1}'; seq 9 | grep -vc '[1-3]'", "Ab\nab\n6"),
    ("seq 9 | head -3 | tail -n 2; seq 9 | tail -n +9; echo abcd | head -c 3 | tail -c 2",
        "2\n3\n9\nbc"),
    ("printf 'b 10\\na 9\\na 9\\n' > s; wc s
      sort -n -k 2 s | uniq -c | tr -s ' ' | cut -d ' ' -f 2-",
        "3 6 13 s\n2 a 9\n1 b 10"),
    ("printf '%-3s|%03d|%x|%.1f\\n' a -5 255 2.25; echo abc | tr a-b X-Y", "a  |-05|ff|2.2\nXYc"),
    ("mkdir -p d/e; echo x > d/e/f; ln -s f d/e/l; cp -r d c; mv c/e/f c/g; rm -r d; find c",
        "c\nc/e\nc/e/l\nc/g"),
    ("chmod 640 c/g; chmod u+x,o=r c/g; chown shell:log c/g; ls -l c/g | cut -d ' ' -f 1,3,4",
        "-rwxr--r-- shell log"),
    ("mv c /moved; grep -r x /moved; cp /moved/g /moved/g; cp -r /moved /moved/e; rm -r /moved",
        "/moved/g:x\ncp: /moved/g and /moved/g are the same file\n\
         cp: cannot copy /moved into itself"),
    ("cat none s | wc -l; rm /; echo $?",
        "3\n1\ncat: none: No such file or directory\nrm: refusing to remove '/'"),
    ("su 10057 id; su shell,log,inet -c 'id -Gn; su'",
        "uid=10057(u0_a57) gid=10057(u0_a57) groups=10057(u0_a57)\nlog inet\n\
         su: only root may change its user: Operation not permitted"),
    ("ps -A -o PID,PPID,UID,NAME | head -2; pidof init",
        "  PID  PPID   UID NAME\n    1     0     0 init\n1"),
    ("top -b -n 1 | grep -c ' logd$'; free -m | grep -c '^Mem: *[1-9]'", "1\n1"),
    ("df /data/app | grep -c '^/dev/vda .*% /data$'; pgrep -l '^in.t$'; pkill -0 logd
      pkill -f zz[z]; echo $?",
        "1\n1 init\n1"),
    ("flock k flock -n k echo no; echo $?; flock -s k flock -sn k -c 'echo shared; exit 3'; echo $?
      exec 9<k; flock 9; flock -n k true; echo $?; flock -u 9; flock -n k sync k . none; sync",
        "1\nshared\n3\n1\nsync: none: No such file or directory"),
    ("mkdir /m; mount -t tmpfs -o noexec,size=1m none /m; mount -o remount,ro /m; touch /m/a
      mount | grep ' /m ' | grep -c noexec; mount -o rw,remount /m; touch /m/a; umount /m",
        "1\ntouch: /m/a: Read-only file system"),
    ("date -d @951868799; timeout 0.1 sleep 100; echo $?; seq 3 | xargs -n 2",
        "Tue Feb 29 23:59:59 UTC 2000\n124\n1 2\n3"),
    ("help | grep -c 'ui tap Lab'; help wc; wc -z 2>/dev/null; echo $?",
        "1\nwc: count lines, words and bytes\nusage: wc [-lwc] [FILE...]\n2"),
];

#[test]
fn scripts_and_tools_give_what_androids_would() {
    let script = "\u{feff}#!/system/bin/sh\r\nif true; then echo $1; fi\r\noops 2>&1";
    let mut system = bare().program("/windows.sh", script).launch();
    check(&mut system, &[LANGUAGE, TOOLS].concat());

    let links = "for it in /system/bin/*; do [ -L $it ] && cmp $it /system/bin/toolbox >/dev/null \
        && echo ${it##*/}; done; true";
    assert_eq!(system.ok(links), system.ok("toolbox | sort"));
}

#[test]
fn the_console_edits_completes_and_interrupts() {
    let mut system = bare().launch();
    let mut enter = |keys: &str, expected: &str| {
        system.wait_for_prompt();
        system.type_line(keys);
        system.wait_for_line(expected, |line| line == expected);
    };
    enter("echo $((20+2x\x7f2))", "42");
    enter("\x1b[A\x01echo -n 1; ", "142");
    enter("whic\t/system/bin/toolb\t", "/system/bin/toolbox");
    enter(
        "cd /data; sleep 1000 & kill -9 %1; cd -; wait %1; echo status $?",
        "status 137",
    );

    // The key tends to arrive just as the shell forks, so each round tries that race anew.
    for _ in 0..20 {
        system.wait_for_prompt();
        system.type_line("while true; do echo asleep; sleep 1000; done; echo not reached");
        system.wait_for_line("the loop", |line| line == "asleep");
        system.type_keys("\x03");
        system.wait_for_prompt();
        system.type_line("echo status $?");
        system.wait_for_line("the status", |line| line == "status 130");
    }

    system.wait_for_prompt();
    let block = String::from_iter((1..=100).map(|number| format!("n=$((n + {number}))\t# é\r")));
    system.type_line(&format!(
        "{block}for i in 1 2\rdo\r\tsleep 0\rdone\recho sum $n"
    ));
    system.wait_for("sum 5050");

    // Linux lets a log line land in the middle of what is being typed.
    if !on_linux() {
        system.wait_for_prompt();
        system.type_line("while sleep 0.2; do log meanwhile; done &");
        system.wait_for_prompt();
        system.type_keys("echo half");
        system.wait_for_unfinished("half");
        system.take_lines();
        let line = system.wait_for("meanwhile");
        assert!(
            line.ends_with("log     : meanwhile") && !line.contains("half"),
            "{line}"
        );
        assert_eq!(system.wait_for_unfinished("half"), "console:/ # echo half");
    }
}

#[rustfmt::skip]
const OPTIONS: &[(&str, &str)] = &[
    ("ls -lz 2>&1 | head -1; ls --zz=1 2>/dev/null; echo $?", "ls: unknown option -z\n2"),
    ("head /init.rc -n 2>&1 | head -n1", "head: -n needs a value"),
    ("pm list packages -fU; echo $?", "1\nError: Unknown option: -fU"),
    ("pm list packages lab --user cur", "package:org.morula.lab"),
    ("pm list packages --user x --bad", "Error: Bad number: 'x'"),
    ("pm install -S", "Error: Argument expected after \"-S\""),
    ("am start -R", "Error: Argument expected after \"-R\""),
    ("am kill --user 9 org.morula.lab", "Error: No such user: 9"),
];

#[test]
fn a_refused_option_is_named() {
    check(&mut Boot::new().start(), OPTIONS);
}
