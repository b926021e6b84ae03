// Corners of signals, exec and running out of memory, which the other probes do not reach.
#include "sys_util.h"

static char *self_path;

CASE(stopped_sleep_keeps_its_deadline) {
    Pipe begun = new_pipe(0);
    CHILD(sleeper) {
        post(begun);
        sleep_ms(300);
    }
    await(begun);
    // If each restart began anew, it would never end.
    int status;
    for (int stops = 0;; stops++) {
        CHECK(stops < 200);
        sleep_ms(30);
        MUST(kill(sleeper, SIGSTOP));
        MUST(waitpid(sleeper, &status, WUNTRACED));
        if (WIFEXITED(status)) break;
        MUST(kill(sleeper, SIGCONT));
    }
}

CASE(fatal_signal_ends_a_parent_in_vfork) {
    Pipe forked = new_pipe(0);
    CHILD(parent) {
        if (vfork() == 0) {
            post(forked);
            sleep_forever();
        }
    }
    await(forked);
    MUST(kill(parent, SIGTERM));
    JOIN_KILLED(parent, SIGTERM);
}

static void *exec_self(void *unused) {
    MUST(execve(self_path, (char *[]){"probe", "--exit-if-first", NULL}, NULL));
    return unused;
}

CASE(exec_from_a_second_thread_takes_the_pid) {
    CHILD(child) {
        start_thread(exec_self, NULL);
        sleep_forever();
    }
    CHECK_EQ(wait_status(child), W_EXITCODE(42, 0));
}

// Starts a process of another user that has some memory, and does nothing.
static pid_t start_bystander(void) {
    Pipe ready = new_pipe(0);
    CHILD(bystander) {
        become_user(10002);
        fill_pattern(map_memory(4 * MIB, MAP_PRIVATE), 4 * MIB, 1);
        post(ready);
        sleep_forever();
    }
    await(ready);
    return bystander;
}

CASE(page_tables_count_against_their_process) {
    pid_t bystander = start_bystander();
    CHILD(hog) {
        become_user(10001);
        int flags = MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE;
        char *at = MUST(mmap(NULL, 400L << 30, PROT_READ | PROT_WRITE, flags, -1, 0));
        madvise(at, 400L << 30, MADV_NOHUGEPAGE);
        for (;; at += 2 * MIB) *at = 1, madvise(at, PAGE, MADV_DONTNEED);
    }
    JOIN_KILLED(hog, SIGKILL);
    CHECK_EQ(waitpid(bystander, NULL, WNOHANG), 0);
}

int main(int argc, char **argv) {
    if (argc > 1 && strcmp(argv[1], "--exit-if-first") == 0) return gettid() == getpid() ? 42 : 1;
    self_path = argv[0];
    return run_cases(argc, argv);
}
