// The jobs that `make bench` gives a disk, in the working directory. Time in the guest would
// include the waits for the disk, so the host counts instructions: before each job and after it,
// this prints `pause NAME` and waits for a line.
#define CASE_TIMEOUT_MS 500000
#define PRINT_PASSES false
#include "sys_util.h"

enum { LARGE = 64 * MIB, PIECE = 64 * 1024, SMALL_FILES = 2000, SYNCS = 200, RECORD = 100 };

static uint64_t piece[PIECE / sizeof(uint64_t)];

static void pause_for_host(const char *name) {
    char line[8];
    printf("pause %s\n", name);
    fflush(stdout);
    MUST(read(STDIN_FILENO, line, sizeof line));
}

static void measure(const char *name, void (*job)(void)) {
    sync();
    int caches = MUST(open("/proc/sys/vm/drop_caches", O_WRONLY));
    WRITES(caches, "3");
    MUST(close(caches));
    pause_for_host(name);
    job();
    pause_for_host(name);
}

static void nothing(void) {}

static void write_large(void) {
    int fd = MUST(open("large", O_CREAT | O_WRONLY | O_EXCL, 0600));
    for (piece[0] = 0; piece[0] < LARGE; piece[0] += PIECE)
        CHECK_EQ(write(fd, piece, PIECE), PIECE);
    MUST(fsync(fd));
    MUST(close(fd));
}

static void read_large(void) {
    int fd = MUST(open("large", O_RDONLY));
    for (uint64_t offset = 0; offset < LARGE; offset += PIECE) {
        CHECK_EQ(read(fd, piece, PIECE), PIECE);
        CHECK_EQ(piece[0], offset);
    }
    MUST(close(fd));
}

// They reach the disk before they are removed, and so does their removal.
static void small_files(void) {
    char name[16];
    for (int i = 0; i < SMALL_FILES; i++) {
        snprintf(name, sizeof name, "file-%d", i);
        int fd = MUST(open(name, O_CREAT | O_WRONLY | O_EXCL, 0600));
        CHECK_EQ(write(fd, piece, RECORD), RECORD);
        MUST(close(fd));
    }
    sync();
    for (int i = 0; i < SMALL_FILES; i++) {
        snprintf(name, sizeof name, "file-%d", i);
        MUST(unlink(name));
    }
    sync();
}

static void synced_appends(void) {
    int fd = MUST(open("log", O_CREAT | O_WRONLY | O_EXCL, 0600));
    for (int i = 0; i < SYNCS; i++) {
        CHECK_EQ(write(fd, piece, RECORD), RECORD);
        MUST(fsync(fd));
    }
    MUST(close(fd));
}

CASE(jobs) {
    measure("nothing", nothing);
    measure("write", write_large);
    measure("read", read_large);
    measure("files", small_files);
    measure("fsync", synced_appends);
}

int main(int argc, char **argv) {
    return run_cases(argc, argv);
}
