//! The short cuts that keep long jobs cheap give the plain results. `make bench` counts their cost.

use harness::Boot;

#[rustfmt::skip]
const SCRIPTS: &[(&str, &str)] = &[
    (r#"s=a; t=$s; s=$s$s; s="$s *"'$'; s="${s}é"; echo "$t|$s|${#s}|${s:4:2}""#, "a|aa *$é|6|$é"),
    ("s=abcdefgh; t=${s%h}; s=${t#a}; s=$s-; t=${t:1}; t=$t+; echo $s $t ${s:5}",
        "bcdefg- bcdefg+ g-"),
    ("s=1; s=$s$((s = 5))$s; echo $s; u=${u}x; echo $u", "155\nx"),
    ("s=a; f() { local s=$s; s=${s}b; echo $s; }; f; s=${s}c true; echo $s", "ab\na"),
    ("readonly s=a; (s=${s}b) 2>&1; echo $s", "sh: s: is read only\na"),
    ("set -- a b c; shift 2; echo $# $1 \"$*\"; shift 2 2> /dev/null; echo $? $1", "1 c c\n1 c"),
    (r#"set -- a 'b c' d; shift; set -- "$@" $# "$1"; printf '%s|' "$@""#, "b c|d|2|b c|"),
    ("cd /dev; p=$(seq 60 | tr '\\n' /); mkdir -p $p/ /dev/$p//x; ls $p; rm -r 1", "x"),
    ("s=xabab.ab; echo ${s//a?/-} ${s/a*b/-} ${s//b*z/-}", "x--.- x- xabab.ab"),
    ("echo abcab | grep -o -e b -e ab -e z -e c", "ab\nc\nab"),
    ("yes $(seq 100 | tr -d '\\n') | head -n 1000 | xargs echo | wc -w", "1000"),
    ("for i in $(seq 300); do (exit $((i % 7))) & pids=\"$pids $!\"; done
      for pid in $pids; do wait $pid; sum=$((sum + $?)); done; echo $sum; jobs", "903"),
];

#[test]
fn appends_shifts_and_many_jobs_give_the_right_results() {
    let mut system = Boot::new().remove("/system/bin/app_process64").launch();
    for (script, expected) in SCRIPTS {
        assert_eq!(system.ok(script).trim_end(), *expected, "{script}");
    }
}
