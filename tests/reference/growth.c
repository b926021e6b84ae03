// Benchmarks of growth: each job is done once at its size, and once at ten times that. It prints
// `name_1 value ns` and `name_10 value ns`, for the whole job.
#define CASE_TIMEOUT_MS 2000000
#define PRINT_PASSES false
#include "binder_io.h"
#include "sys_util.h"

#include <sys/resource.h>

enum { MOST = 4000 };

static int64_t started, stopped;

// What a job does before this is not counted.
static void start_counting(void) {
    started = now_ns();
}

// Nor is what it does after this.
static void stop_counting(void) {
    stopped = now_ns();
}

static void measure(const char *name, void (*job)(int), int size) {
    MUST(setrlimit(RLIMIT_NOFILE, &(struct rlimit){32768, 32768}));
    for (int times = 1; times <= 10; times *= 10) {
        CHILD(worker) {
            start_counting();
            job(size * times);
            if (!stopped) stop_counting();
            printf("%s_%d %ld ns\n", name, times, stopped - started);
        }
        JOIN(worker);
    }
}

#define JOB(name, size)                                                                            \
    static void job_##name(int count);                                                             \
    CASE(name) {                                                                                   \
        measure(#name, job_##name, size);                                                          \
    }                                                                                              \
    static void job_##name(int count)

#define EACH(i) for (int i = 0; i < count; i++)

// The indices below `count`, each once, in a scattered order.
static int scattered(int index, int count) {
    return index * 7919L % count;
}

// ---- Memory ----

// Neighbours with the same rights would be joined.
static char *map_page(int index) {
    int rights = index % 2 ? PROT_READ : PROT_NONE;
    return MUST(mmap(NULL, PAGE, rights, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0));
}

JOB(mmap, 400) {
    EACH(i) map_page(i);
}

JOB(munmap, 400) {
    static char *pages[MOST];
    EACH(i) pages[i] = map_page(i);
    start_counting();
    EACH(i) MUST(munmap(pages[scattered(i, count)], PAGE));
}

JOB(mprotect, 200) {
    char *start = map_memory(2L * count * PAGE, MAP_PRIVATE);
    EACH(i) MUST(mprotect(start + 2L * scattered(i, count) * PAGE, PAGE, PROT_READ));
}

JOB(realloc, 256) {
    volatile char *block = NULL;
    EACH(i) {
        CHECK(block = realloc((char *)block, (i + 1L) * PAGE));
        block[(long)i * PAGE] = 1;
    }
}

// ---- Descriptors and files ----

// A gap at the bottom is filled, and then one more is opened at the top.
JOB(descriptors, 3000) {
    int low = MUST(dup(STDOUT_FILENO));
    EACH(i) {
        close(low);
        CHECK_EQ(dup(STDOUT_FILENO), low);
        MUST(fcntl(STDOUT_FILENO, F_DUPFD, 10));
    }
}

static int count_entries(const char *path) {
    DIR *directory = opendir(path);
    int count = 0;
    while (readdir(directory)) count++;
    closedir(directory);
    return count;
}

static const char *name_of(int number) {
    static char name[16];
    snprintf(name, sizeof name, "%d", number);
    return name;
}

JOB(directory, 400) {
    enter_scratch_directory();
    EACH(i) make_file(name_of(scattered(i, count)), 0644, "x");
    CHECK_EQ(count_entries("."), count + 2);
    EACH(i) MUST(unlink(name_of(i)));
}

// ---- Processes ----

static pid_t children[MOST];

// Each sleeps once it has done `prepare`.
static void start_children(int count, void (*prepare)(void)) {
    Pipe ready = new_pipe(0);
    EACH(i) {
        CHILD(child) {
            if (prepare) prepare();
            post(ready);
            sleep_forever();
        }
        children[i] = child;
        await(ready);
    }
}

static void end_children(int count) {
    EACH(i) kill_child(children[scattered(i, count)]);
}

JOB(children, 200) {
    start_children(count, NULL);
    end_children(count);
}

JOB(zombies, 200) {
    EACH(i) {
        CHILD(child) {}
        children[i] = child;
        MUST(waitid(P_PID, child, &(siginfo_t){0}, WEXITED | WNOWAIT));
    }
    EACH(i) JOIN(children[count - 1 - i]);
}

static void lead_group(void) {
    MUST(setpgid(0, 0));
}

JOB(groups, 200) {
    start_children(count, lead_group);
    start_counting();
    EACH(i) {
        MUST(kill(-children[i], SIGKILL));
        CHECK_EQ(waitpid(-children[i], NULL, 0), children[i]);
    }
}

static void *do_nothing(void *unused) {
    return unused;
}

static void *tell_number(void *unused) {
    return (void)unused, (void *)(long)gettid();
}

// Once the numbers have wrapped, each new one must be checked.
JOB(reused_pids, 200) {
    long last = 0;
    for (long next = 1; next > last; next = (long)join_thread(start_thread(tell_number, NULL)))
        last = next;
    start_children(count, NULL);
    start_counting();
    EACH(i) join_thread(start_thread(do_nothing, NULL));
    stop_counting();
    end_children(count);
}

JOB(proc, 200) {
    start_children(count, NULL);
    start_counting();
    CHECK(count_entries("/proc") > count);
    stop_counting();
    end_children(count);
}

JOB(truncate, 200) {
    int file = MUST(memfd_create("file", 0));
    start_children(count, NULL);
    start_counting();
    EACH(i) {
        CHECK_EQ(pwrite(file, "x", 1, 0), 1);
        MUST(ftruncate(file, 0));
    }
    stop_counting();
    end_children(count);
}

static void exit_at_signalfd(void) {
    sigset_t set = mask_signal(SIG_BLOCK, SIGUSR1);
    MUST(read(MUST(signalfd(-1, &set, 0)), &(struct signalfd_siginfo){0}, 128));
}

JOB(signals, 200) {
    mask_signal(SIG_BLOCK, SIGUSR1);
    EACH(i) {
        CHILD(child) exit_at_signalfd();
        children[i] = child;
    }
    sleep_ms(1000);
    start_counting();
    EACH(i) {
        MUST(kill(children[i], SIGUSR1));
        JOIN(children[i]);
    }
}

// ---- Threads, and waiting ----

static pthread_t threads[MOST];
static atomic_int words[MOST];
static Pipe work, done;

// Each gets its index. When this returns, they have all had time to begin their waits.
static void start_threads(int count, void *(*body)(void *)) {
    // With stacks of its own, glibc would keep the first 40 MiB and unmap only the rest.
    enum { STACK = 128 * KIB };
    char *stacks = map_memory((long)count * STACK, MAP_PRIVATE);
    pthread_attr_t attributes;
    pthread_attr_init(&attributes);
    work = new_pipe(0), done = new_pipe(0);
    EACH(i) {
        pthread_attr_setstack(&attributes, stacks + (long)i * STACK, STACK);
        CHECK_EQ(pthread_create(&threads[i], &attributes, body, (void *)(long)i), 0);
    }
    sleep_ms(1000);
    start_counting();
}

static void *wait_at_own_word(void *index) {
    futex(&words[(long)index], FUTEX_WAIT_PRIVATE, 0, NULL);
    return NULL;
}

JOB(threads, 300) {
    start_threads(count, wait_at_own_word);
    EACH(i) {
        CHECK_EQ(futex(&words[scattered(i, count)], FUTEX_WAKE_PRIVATE, 1, NULL), 1);
        join_thread(threads[scattered(i, count)]);
    }
}

JOB(tasks, 300) {
    start_threads(count, wait_at_own_word);
    CHECK_EQ(count_entries("/proc/self/task"), count + 3);
}

static void *answer_at_first_word(void *unused) {
    for (;; post(done)) futex(&words[0], FUTEX_WAIT_PRIVATE, 0, NULL);
    return unused;
}

JOB(futex, 300) {
    start_threads(count, answer_at_first_word);
    EACH(i) {
        CHECK_EQ(futex(&words[0], FUTEX_WAKE_PRIVATE, 1, NULL), 1);
        await(done);
    }
}

static void *answer_work(void *unused) {
    for (;; post(done)) await(work);
    return unused;
}

JOB(workers, 300) {
    start_threads(count, answer_work);
    EACH(i) post(work), await(done);
}

static void *yield_ten_times(void *unused) {
    await(work);
    for (int turn = 0; turn < 10; turn++) sched_yield();
    post(done);
    sleep_forever();
    return unused;
}

JOB(run_queue, 300) {
    start_threads(count, yield_ten_times);
    EACH(i) post(work);
    EACH(i) await(done);
}

static int fds[MOST];

JOB(timers, 400) {
    EACH(i) {
        fds[i] = MUST(timerfd_create(CLOCK_MONOTONIC, 0));
        struct itimerspec later = {.it_value.tv_sec = 1000 + scattered(i, count)};
        MUST(timerfd_settime(fds[i], 0, &later, NULL));
    }
    EACH(i) close(fds[i]);
}

JOB(epoll, 400) {
    static struct epoll_event events[MOST];
    int epoll = MUST(epoll_create1(0));
    EACH(i) MUST(epoll_watch(epoll, EPOLL_CTL_ADD, fds[i] = MUST(eventfd(1, 0)), EPOLLIN));
    CHECK_EQ(epoll_wait(epoll, events, count, 0), count);
    EACH(i) close(fds[scattered(i, count)]);
}

JOB(nested_epolls, 400) {
    int outer = MUST(epoll_create1(0));
    EACH(i) MUST(epoll_watch(outer, EPOLL_CTL_ADD, MUST(epoll_create1(0)), EPOLLIN));
}

// ---- Sockets ----

JOB(connections, 400) {
    enter_scratch_directory();
    int listener = MUST(unix_socket(SOCK_STREAM, bind, "socket"));
    MUST(listen(listener, count));
    EACH(i) MUST(unix_socket(SOCK_STREAM, connect, "socket"));
    EACH(i) close(MUST(accept(listener, NULL, NULL)));
}

JOB(automatic_names, 400) {
    struct sockaddr unnamed = {.sa_family = AF_UNIX};
    EACH(i) MUST(bind(MUST(socket(AF_UNIX, SOCK_DGRAM, 0)), &unnamed, sizeof unnamed.sa_family));
}

JOB(messages, 80) {
    SocketPair pair = new_sockets(SOCK_STREAM);
    EACH(i) WRITES(pair.a, "x");
    EACH(i) {
        int unread;
        MUST(ioctl(pair.b, FIONREAD, &unread));
        CHECK_EQ(unread, count - i);
        await((Pipe){.reader = pair.b});
    }
}

JOB(passed_sockets, 80) {
    SocketPair pair = new_sockets(SOCK_DGRAM);
    EACH(i) {
        int passed = MUST(socket(AF_UNIX, SOCK_STREAM, 0));
        send_fds(pair.a, &passed, 1);
        close(passed);
    }
}

// ---- Binder ----

JOB(handles, 400) {
    static uint32_t handles[MOST];
    become_manager();
    PEER(owner) {
        EACH(i) publish(8 * (1 + i));
        sleep_forever();
    }
    EACH(i) watch_death(handles[i] = accept_handle(), i);
    EACH(i) drop_handle(handles[scattered(i, count)]);
    kill_child(owner);
}

// The receiver keeps `count` buffers, and frees one of them for each new call.
JOB(buffers, 300) {
    static Txn kept[MOST];
    static char text[256];
    become_manager();
    PEER(sender) {
        for (;;) CALL_OK(MANAGER, 1, bytes(text, sizeof text));
    }
    for (int round = 0; round < 4; round++) {
        EACH(i) {
            Txn request = RECEIVE();
            if (round > 0) queue(BC_FREE_BUFFER, &kept[scattered(i, count)].data.ptr.buffer);
            kept[scattered(i, count)] = request;
            queue(BC_REPLY, &EMPTY);
        }
    }
    kill_child(sender);
}

int main(int argc, char **argv) {
    return run_cases(argc, argv);
}
