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

// Calls pread with a number in each of the first vector registers, which must stay.
static long pread_watching_vectors(int fd, void *buffer, size_t size) {
    typedef uint64_t Vector __attribute__((vector_size(16)));
    register Vector v0 __asm__("v0") = {1, 2}, v1 __asm__("v1") = {3, 4};
    register Vector v2 __asm__("v2") = {5, 6}, v3 __asm__("v3") = {7, 8};
    register long x0 __asm__("x0") = fd, x1 __asm__("x1") = (long)buffer;
    register long x2 __asm__("x2") = size, x3 __asm__("x3") = 0, x8 __asm__("x8") = SYS_pread64;
    __asm__ volatile("svc #0"
                     : "+r"(x0), "+w"(v0), "+w"(v1), "+w"(v2), "+w"(v3)
                     : "r"(x1), "r"(x2), "r"(x3), "r"(x8)
                     : "memory");
    long result = x0;
    Vector changes = (v0 ^ (Vector){1, 2}) | (v1 ^ (Vector){3, 4}) | (v2 ^ (Vector){5, 6}) |
                     (v3 ^ (Vector){7, 8});
    CHECK_EQ(changes[0] | changes[1], 0);
    return result;
}

CASE(long_copies_survive_faults_and_keep_the_vectors) {
    static uint8_t text[2 * PAGE];
    fill_pattern(text, sizeof text, 1);
    int fd = MUST(memfd_create("text", 0));
    CHECK_EQ(write(fd, text, sizeof text), sizeof text);
    // Each page of the target is missing when the copy reaches it, somewhere within a step.
    for (size_t skew = 0; skew < 600; skew += 37) {
        uint8_t *target = map_memory(3 * PAGE, MAP_PRIVATE);
        CHECK_EQ(pread_watching_vectors(fd, target + skew, sizeof text - skew), sizeof text - skew);
        CHECK(memcmp(target + skew, text, sizeof text - skew) == 0);
        MUST(munmap(target, 3 * PAGE));
        CHECK_EQ(pread_watching_vectors(fd, target + skew, sizeof text), -EFAULT);
    }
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
