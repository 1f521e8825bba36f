/* host LIBRARY PLAN COMMAND [ARGUMENT...]: an FMU in a program that knows nothing of Python. */
#define _GNU_SOURCE
#include <fenv.h>
#include <float.h>
#include <math.h>
#include <pthread.h>
#include <time.h>

#include "importer.h"

/* Takes the steps `from` to `to` of the first cycle, and returns their outputs. */
static double *run(Fmu *fmu, void *unit, long from, long to) {
    double *outputs = calloc(to - from + 1, fmu->plan->output_count * sizeof(double));
    for (long row = from; row < to; row++) advance(fmu, unit, 0, row, outputs + (row - from) * fmu->plan->output_count);
    return outputs;
}

static void write_file(const char *path, void *bytes, size_t size) {
    FILE *file = fopen(path, "wb");
    if (!file || fwrite(bytes, 1, size, file) != size || fclose(file)) fail(path);
    free(bytes);
}

/* run FROM TO: resumes from state.bin unless FROM is 0. Leaves outputs.bin and a new state.bin. */
static void run_command(Fmu *fmu, long from, long to) {
    size_t size;
    void *unit = fresh(fmu);
    if (from) {
        void *bytes = read_file("state.bin", &size);
        MUST(restore(fmu, unit, bytes, size));
        free(bytes);
    } else {
        started(fmu, unit);
    }
    write_file("outputs.bin", run(fmu, unit, from, to), (to - from) * fmu->plan->output_count * sizeof(double));
    void *bytes = serialised(fmu, unit, &size);
    write_file("state.bin", bytes, size);
    MUST(fmu->terminate(unit));
    fmu->release(unit);
}

/* reload ROUNDS: load, resume from state.bin, step, free and unload. */
static void reload_command(const char *library, const char *plan, long rounds) {
    size_t size;
    void *bytes = read_file("state.bin", &size);
    (void)open_library("libm.so.6"); /* or valgrind would spend each round reading it again */
    for (long round = 0; round < rounds; round++) {
        Fmu fmu = load(library, plan);
        void *unit = fresh(&fmu);
        MUST(restore(&fmu, unit, bytes, size));
        free(run(&fmu, unit, 2, 3));
        MUST(fmu.terminate(unit));
        fmu.release(unit);
        unload(&fmu);
    }
    free(bytes);
    printf("rounds %ld\n", rounds);
}

static void *run_whole(void *argument) {
    Fmu *fmu = argument;
    void *unit = started(fmu, fresh(fmu));
    double *outputs = run(fmu, unit, 0, fmu->plan->steps);
    fmu->release(unit);
    return outputs;
}

/* threads LIBRARY PLAN: instances of this build and of another, all at once. Leaves outputs0.bin, outputs1.bin, ... */
static void threads_command(Fmu *first, const char *library, const char *plan) {
    enum { THREADS = 6 };
    Fmu second = load(library, plan), *builds[] = {first, &second};
    pthread_t threads[THREADS];
    for (int i = 0; i < THREADS; i++) pthread_create(&threads[i], NULL, run_whole, builds[i % 2]);
    for (int i = 0; i < THREADS; i++) {
        const Plan *used = builds[i % 2]->plan;
        char path[32];
        void *outputs;
        pthread_join(threads[i], &outputs);
        sprintf(path, "outputs%d.bin", i);
        write_file(path, outputs, used->steps * used->output_count * sizeof(double));
    }
    unload(&second);
}

static void show_whether_untouched(Fmu *fmu, void *unit, void *before) {
    size_t size;
    void *after = serialised(fmu, unit, &size);
    printf("untouched %d\n", !memcmp(before, after, size));
    free(before);
    free(after);
}

static uint32_t draw(void) {
    static uint64_t seed = 1;
    return (seed = seed * 6364136223846793005u + 1442695040888963407u) >> 33;
}

/* fuzz ROUNDS: offers damaged copies of a state, each in a block of its own size so that valgrind sees overruns. */
static void fuzz_command(Fmu *fmu, long rounds) {
    size_t size;
    unsigned char *good = read_file("state.bin", &size);
    void *unit = fresh(fmu);
    long refused = 0, damaged = 0;
    MUST(restore(fmu, unit, good, size));
    quiet = 1;
    for (long round = 0; round < rounds; round++) {
        const size_t reach = draw() % 2 ? 128 : size; /* the header gets half of the attention */
        const size_t length = round % 4 == 0 ? draw() % reach : round % 16 == 1 ? size + 1 + draw() % 16 : size;
        unsigned char *bytes = calloc(length + !length, 1);
        memcpy(bytes, good, length < size ? length : size);
        if (length == size && round % 2) bytes[draw() % reach] ^= 1 << draw() % 8;
        else if (length == size) for (int n = 1 + draw() % 8; n; n--) bytes[draw() % reach] = draw();
        if (length != size || memcmp(bytes, good, size)) {
            damaged++;
            refused += restore(fmu, unit, bytes, length) == 3;
        }
        free(bytes);
    }
    printf("damaged %ld\nrefused %ld\n", damaged, refused);
    show_whether_untouched(fmu, unit, good);
    fmu->release(unit);
}

#define TRY(label, call) printf("case %s: %d\n", label, (int)(call))

/* misuse: each case prints what was logged, and then its status. */
static void misuse_command(Fmu *fmu) {
    const Plan *plan = fmu->plan;
    const uint32_t unknown = 0xFFFFFFFF;
    const char *nonsense = "%s%n#";
    double value = NAN;
    int32_t integer;
    size_t size;
    void *state = NULL;
    char small[8];
    TRY("wrong guid", instantiate(fmu, "unit", "{%s%n}", NULL) ? 0 : 3);
    TRY("null guid", instantiate(fmu, "unit", NULL, NULL) ? 0 : 3);
    TRY("null name", instantiate(fmu, NULL, plan->guid, NULL) ? 0 : 3);

    void *unit = instantiate(fmu, "100%s%n", plan->guid, NULL);
    TRY("early step", step(fmu, unit, 0, plan->step));
    TRY("early exit", fmu->leave(unit));
    TRY("early output", fmu->get(unit, plan->outputs, 1, &value SIZE(1)));
    TRY("early termination", fmu->terminate(unit));
    free(run(fmu, started(fmu, unit), 0, 3));
    void *before = serialised(fmu, unit, &size);
    TRY("second initialisation", enter(fmu, unit));
    TRY("unknown reference to get", fmu->get(unit, &unknown, 1, &value SIZE(1)));
    TRY("unknown reference to set", fmu->set(unit, &unknown, 1, &value SIZE(1)));
    TRY("wrong type", fmu->get_integer(unit, plan->inputs, 1, &integer SIZE(1)));
    TRY("setting an output", fmu->set(unit, plan->outputs, 1, &value SIZE(1)));
    TRY("late parameter", fmu->set(unit, &plan->parameter, 1, &value SIZE(1)));
    TRY("null references", fmu->get(unit, NULL, 1, &value SIZE(1)));
    TRY("null values", fmu->set(unit, plan->inputs, 1, NULL SIZE(1)));
    TRY("negative step", step(fmu, unit, 0, -plan->step));
    TRY("NaN step", step(fmu, unit, 0, NAN));
    TRY("infinite step", step(fmu, unit, 0, INFINITY));
    TRY("null place for a state", fmu->get_state(unit, NULL));
    TRY("null state", fmu->set_state(unit, NULL));
    TRY("null bytes", fmu->deserialise(unit, NULL, size, &state));
    MUST(fmu->get_state(unit, &state));
    TRY("null size", fmu->state_size(unit, state, NULL));
    TRY("small buffer", fmu->serialise(unit, state, (void *)small, sizeof small));
    MUST(fmu->free_state(unit, &state));
    TRY("unknown category", fmu->set_logging(unit, 1, 1, &nonsense));
    TRY("unsupported", fmu->unsupported(unit));
    show_whether_untouched(fmu, unit, before);
    MUST(fmu->terminate(unit));
    TRY("late step", step(fmu, unit, 0, plan->step));
    TRY("late input", fmu->set(unit, plan->inputs, 1, &value SIZE(1)));
    fmu->release(unit);

    const int statuses[] = {
        enter(fmu, NULL), fmu->leave(NULL), step(fmu, NULL, 0, 1), fmu->terminate(NULL), fmu->reset(NULL),
        fmu->get(NULL, plan->outputs, 1, &value SIZE(1)), fmu->set(NULL, plan->inputs, 1, &value SIZE(1)),
        fmu->get_state(NULL, &state), fmu->set_logging(NULL, 1, 0, NULL), fmu->unsupported(NULL),
    };
    int accepted = 0;
    for (size_t i = 0; i < sizeof statuses / sizeof *statuses; i++) accepted += statuses[i] != 3;
    printf("null_instances_accepted %d\n", accepted);
    fmu->release(NULL);
}

#ifdef _WIN32
#define trap_on_errors() _controlfp(_EM_INEXACT | _EM_DENORMAL, _MCW_EM)
#define traps() (int)_controlfp(0, 0)
#else
#define trap_on_errors() feenableexcept(FE_INVALID | FE_DIVBYZERO | FE_OVERFLOW | FE_UNDERFLOW)
#define traps fegetexcept
#endif

/* traps: the first cycle and a refused step, with traps on and rounding upward. Leaves outputs.bin. */
static void traps_command(Fmu *fmu) {
    const Plan *plan = fmu->plan;
    const double nan = NAN;
    double *outputs = calloc(plan->steps, plan->output_count * sizeof(double));
    void *unit = fresh(fmu);
    feclearexcept(FE_ALL_EXCEPT);
    fesetround(FE_UPWARD);
    trap_on_errors();
    const int before = traps();
    started(fmu, unit);
    for (long row = 0; row < plan->steps; row++) {
        MUST(fmu->set(unit, plan->inputs, plan->input_count, plan->rows + row * plan->input_count SIZE(plan->input_count)));
        MUST(step(fmu, unit, 1, plan->step));
        MUST(fmu->get(unit, plan->outputs, plan->output_count, outputs + row * plan->output_count SIZE(plan->output_count)));
    }
    MUST(fmu->set(unit, plan->inputs, 1, &nan SIZE(1)));
    const int refused = step(fmu, unit, 1, plan->step), flags = fetestexcept(FE_ALL_EXCEPT);
    feraiseexcept(FE_INEXACT);
    step(fmu, unit, 1, plan->step);
    const int kept = fetestexcept(FE_ALL_EXCEPT) == FE_INEXACT && traps() == before && fegetround() == FE_UPWARD;
    printf("refused %d\nflags %d\nkept %d\n", refused, flags, kept);
    write_file("outputs.bin", outputs, plan->steps * plan->output_count * sizeof(double));
    fmu->release(unit);
}

static double now(clockid_t clock) {
    struct timespec time;
    clock_gettime(clock, &time);
    return time.tv_sec + 1e-9 * time.tv_nsec;
}

static long resident_pages(void) {
    long pages = 0;
    FILE *file = fopen("/proc/self/statm", "r");
    if (file && fscanf(file, "%*d %ld", &pages) != 1) pages = 0;
    if (file) fclose(file);
    return pages;
}

static int ascending(const void *a, const void *b) {
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

/* time CYCLES: seconds a step, set and get included. The mean is that of the median cycle, with no clock in it. */
static void time_command(Fmu *fmu, long cycles) {
    const long steps = fmu->plan->steps, count = steps * (cycles < 100 ? cycles : 100);
    double outputs[MOST_SIGNALS], *each = calloc(count, sizeof *each), *means = calloc(cycles, sizeof *means);
    double start = now(CLOCK_PROCESS_CPUTIME_ID);
    void *unit = started(fmu, fresh(fmu));
    printf("start %g\n", now(CLOCK_PROCESS_CPUTIME_ID) - start);
    for (long i = 0; i < 2 * steps; i++) advance(fmu, unit, i / steps, i % steps, outputs); /* to a periodic cycle */
    for (long i = 0; i < cycles; i++) ((volatile double *)means)[i] = 1;
    resident_pages(); /* the first call takes memory itself */
    const long pages = resident_pages();
    for (long cycle = 0; cycle < cycles; cycle++) {
        start = now(CLOCK_THREAD_CPUTIME_ID);
        for (long row = 0; row < steps; row++) advance(fmu, unit, 2 + cycle, row, outputs);
        means[cycle] = (now(CLOCK_THREAD_CPUTIME_ID) - start) / steps;
    }
    printf("pages_gained %ld\n", resident_pages() - pages);
    for (long i = 0; i < count; i++) {
        start = now(CLOCK_MONOTONIC);
        advance(fmu, unit, 2 + cycles + i / steps, i % steps, outputs);
        each[i] = now(CLOCK_MONOTONIC) - start;
    }
    qsort(each, count, sizeof *each, ascending);
    qsort(means, cycles, sizeof *means, ascending);
    printf("mean %g\nmedian %g\np99 %g\nworst %g\n", means[cycles / 2], each[count / 2], each[count * 99 / 100],
           each[count - 1]);
    fmu->release(unit);
    free(each);
    free(means);
}

int main(int count, char **arguments) {
#define IS(command, extra) (count == 4 + extra && !strcmp(arguments[3], command))
    if (IS("reload", 1)) {
        reload_command(arguments[1], arguments[2], atol(arguments[4]));
        return 0;
    }
    if (count < 4) fail("too few arguments");
    Fmu fmu = load(arguments[1], arguments[2]);
    if (IS("run", 2)) run_command(&fmu, atol(arguments[4]), atol(arguments[5]));
    else if (IS("threads", 2)) threads_command(&fmu, arguments[4], arguments[5]);
    else if (IS("fuzz", 1)) fuzz_command(&fmu, atol(arguments[4]));
    else if (IS("misuse", 0)) misuse_command(&fmu);
    else if (IS("traps", 0)) traps_command(&fmu);
    else if (IS("time", 1)) time_command(&fmu, atol(arguments[4]));
    else fail("unknown command");
    unload(&fmu);
    return 0;
}
