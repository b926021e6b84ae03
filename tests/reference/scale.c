// Benchmarks of scale: whether binder uses a second CPU, and whether calls and switches stay as
// cheap under ten times the load. Each prints `name value ns`, as bench.c does.
#define CASE_TIMEOUT_MS 200000
#define PRINT_PASSES false
#include "binder_io.h"
#include "sys_util.h"

enum { CALLS = 4000, PER_TRANSACTION = 100 };

// Answers each call with nothing. It keeps the handles that it is sent.
static void serve(void) {
    for (;;) {
        Txn request = RECEIVE();
        for (size_t i = 0; i < request.offsets_size / 8; i++) keep_handle(request, i);
        queue(BC_FREE_BUFFER, &request.data.ptr.buffer);
        queue(BC_REPLY, &EMPTY);
    }
}

static void call_once(uint32_t handle) {
    Txn response = EXPECT(call(handle, 1, EMPTY), BR_REPLY).txn;
    queue(BC_FREE_BUFFER, &response.data.ptr.buffer);
}

// ---- Independent pairs: the time for each call, of all pairs together ----

static void measure_pairs(const char *name, int pairs) {
    become_manager();
    Pipe ready = new_pipe(0), go = new_pipe(0), done = new_pipe(0);
    for (int i = 0; i < pairs; i++) {
        PEER(server) {
            publish(0x1000);
            enter_looper();
            serve();
        }
        uint32_t service = accept_handle();
        PEER(client) {
            uint32_t handle = keep_handle(EXPECT(call(MANAGER, 1, EMPTY), BR_REPLY).txn, 0);
            for (int n = 0; n < CALLS / 10; n++) call_once(handle);
            post(ready);
            await(go);
            for (int n = 0; n < 3 * CALLS; n++) call_once(handle);
            post(done);
        }
        reply(RECEIVE(), OBJECTS(handle_object(service)));
        await(ready);
    }
    int64_t start = now_ns();
    for (int i = 0; i < pairs; i++) post(go);
    for (int i = 0; i < pairs; i++) await(done);
    printf("%s %ld ns\n", name, (now_ns() - start) / (3 * CALLS * pairs));
}

CASE(one_pair) {
    measure_pairs("one_pair", 1);
}

CASE(two_pairs) {
    measure_pairs("two_pairs", 2);
}

// ---- A call, by a client that has many handles and uses each in turn ----

static void measure_handles(const char *name, int count) {
    static uint32_t handles[10000];
    become_manager();
    PEER(server) {
        for (int first = 0; first < count; first += PER_TRANSACTION) {
            Object batch[PER_TRANSACTION];
            for (int i = 0; i < PER_TRANSACTION; i++) batch[i] = node_object(8 * (1 + first + i));
            CALL_OK(MANAGER, 1, objects(batch, PER_TRANSACTION));
        }
        enter_looper();
        serve();
    }
    for (int first = 0; first < count; first += PER_TRANSACTION) {
        Txn request = RECEIVE();
        for (int i = 0; i < PER_TRANSACTION; i++) handles[first + i] = keep_handle(request, i);
        reply(request, EMPTY);
    }
    call_once(handles[0]);
    int64_t start = now_ns();
    for (int n = 0; n < CALLS; n++) call_once(handles[n * 7919L % count]);
    printf("%s %ld ns\n", name, (now_ns() - start) / CALLS);
}

CASE(handles_1000) {
    measure_handles("handles_1000", 1000);
}

CASE(handles_10000) {
    measure_handles("handles_10000", 10000);
}

// ---- A switch, in a ring of processes that pass one byte around ----

static void measure_ring(const char *name, int count) {
    Pipe first = new_pipe(0);
    int input = first.reader;
    for (int i = 1; i < count; i++) {
        Pipe next = new_pipe(0);
        CHILD(member) {
            for (char token; read(input, &token, 1) == 1;) post(next);
        }
        close(input);
        close(next.writer);
        input = next.reader;
    }
    int64_t start = 0;
    for (int round = -2; round < CALLS / count; round++) {
        if (round == 0) start = now_ns();
        post(first);
        await((Pipe){.reader = input});
    }
    printf("%s %ld ns\n", name, (now_ns() - start) / CALLS);
}

CASE(processes_100) {
    measure_ring("processes_100", 100);
}

CASE(processes_1000) {
    measure_ring("processes_1000", 1000);
}

int main(int argc, char **argv) {
    return run_cases(argc, argv);
}
