// Whether one system call can reach the pages that Morula holds back for its own small objects.
// Linux keeps its memory in another way, so it is no control here.
#include "binder_io.h"
#include "sys_util.h"

#include <sys/sysinfo.h>

enum { FILES = 86, CALLS = 100, JUST_ABOVE_LOW = 800 };

static long free_pages(void) {
    struct sysinfo info;
    MUST(sysinfo(&info));
    return info.freeram / PAGE;
}

// The driver keeps two pages of lists for each of these calls. Memory gets low in the middle of the
// write, and the killer must act there and then.
CASE(a_long_binder_write_meets_the_killer) {
    static struct __attribute__((packed)) {
        uint32_t command;
        Txn txn;
    } calls[CALLS];
    volatile int *has_returned = map_memory(PAGE, MAP_SHARED);
    CHILD(sender) {
        binder_open();
        Object manager = node_object(0), files[FILES];
        MUST(ioctl(binder_fd, BINDER_SET_CONTEXT_MGR_EXT, &manager));
        int out = MUST(open("/dev/binder", O_RDWR));
        for (int i = 0; i < FILES; i++) files[i] = fd_object(STDOUT_FILENO);
        for (int i = 0; i < CALLS; i++) {
            calls[i].command = BC_TRANSACTION, calls[i].txn = objects(files, FILES);
            calls[i].txn.flags = TF_ONE_WAY;
        }
        *has_returned = 0;
        char *at = map_memory(4L << 30, MAP_PRIVATE);
        for (; free_pages() > JUST_ABOVE_LOW; at += PAGE) *at = 1;

        struct binder_write_read all = {.write_size = sizeof calls};
        all.write_buffer = (uintptr_t)calls;
        ioctl(out, BINDER_WRITE_READ, &all);
        *has_returned = 1;
    }
    JOIN_KILLED(sender, SIGKILL);
    CHECK_EQ(*has_returned, 0);
}

int main(int argc, char **argv) {
    return run_cases(argc, argv);
}
