/* A plain C importer for one version of the standard, chosen with -DFMI=2 or 3. It evens out their differences. */
#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#ifdef _WIN32
#include <windows.h>
#define open_library(path) (void *)LoadLibraryA(path)
#define find_symbol(library, name) (void *)GetProcAddress(library, name)
#define close_library(library) !FreeLibrary(library)
#define library_error() "LoadLibrary failed"
#else
#include <dlfcn.h>
#define open_library(path) dlopen(path, RTLD_NOW | RTLD_GLOBAL) /* global, where two builds could clash */
#define find_symbol dlsym
#define close_library dlclose
#define library_error dlerror
#endif

#if FMI == 2
#include "fmi2Functions.h"
#define NAME(two, three) fmi2##two
#define TYPE(two, three) fmi2##two##TYPE
#define SIZE(count)
#else
#include "fmi3Functions.h"
#define NAME(two, three) fmi3##three
#define TYPE(two, three) fmi3##three##TYPE
#define SIZE(count) , count
#endif

#define FUNCTIONS(X)                                                   \
    X(instantiate, Instantiate, InstantiateCoSimulation)               \
    X(release, FreeInstance, FreeInstance)                             \
    X(enter, EnterInitializationMode, EnterInitializationMode)         \
    X(leave, ExitInitializationMode, ExitInitializationMode)           \
    X(step, DoStep, DoStep)                                            \
    X(terminate, Terminate, Terminate)                                 \
    X(reset, Reset, Reset)                                             \
    X(get, GetReal, GetFloat64)                                        \
    X(set, SetReal, SetFloat64)                                        \
    X(get_integer, GetInteger, GetInt32)                               \
    X(set_logging, SetDebugLogging, SetDebugLogging)                   \
    X(get_state, GetFMUstate, GetFMUState)                             \
    X(set_state, SetFMUstate, SetFMUState)                             \
    X(free_state, FreeFMUstate, FreeFMUState)                          \
    X(state_size, SerializedFMUstateSize, SerializedFMUStateSize)      \
    X(serialise, SerializeFMUstate, SerializeFMUState)                 \
    X(deserialise, DeSerializeFMUstate, DeserializeFMUState)           \
    X(unsupported, CancelStep, EnterEventMode)

enum { MOST_SIGNALS = 32 };

/* How to drive an FMU, as __init__.py writes it: one cycle of inputs, which `advance` shifts from cycle to cycle. */
typedef struct {
    char guid[40];
    double step;
    uint32_t steps, input_count, output_count, parameter;
    uint32_t inputs[MOST_SIGNALS], outputs[MOST_SIGNALS];
    double advance[MOST_SIGNALS];
    double rows[];
} Plan;

typedef struct {
    void *library;
    Plan *plan;
#define MEMBER(member, two, three) TYPE(two, three) * member;
    FUNCTIONS(MEMBER)
} Fmu;

static int quiet;

static void fail(const char *what) {
    printf("host failed: %s\n", what);
    exit(1);
}

#define MUST(call) ((call) > 1 ? fail(#call) : (void)0)

static void *read_file(const char *path, size_t *size) {
    FILE *file = fopen(path, "rb");
    if (!file || fseek(file, 0, SEEK_END)) fail(path);
    *size = ftell(file);
    rewind(file);
    void *bytes = malloc(*size);
    if (fread(bytes, 1, *size, file) != *size) fail(path);
    fclose(file);
    return bytes;
}

static Fmu load(const char *library, const char *plan) {
    size_t size;
    Fmu fmu = {open_library(library), read_file(plan, &size)};
    if (!fmu.library) fail(library_error());
#define TEXT(name) #name
#define EXPANDED(name) TEXT(name)
#define FIND(member, two, three) \
    if (!(fmu.member = find_symbol(fmu.library, EXPANDED(NAME(two, three))))) fail(#member);
    FUNCTIONS(FIND)
    return fmu;
}

static void unload(Fmu *fmu) {
    free(fmu->plan);
    if (close_library(fmu->library)) fail("unloading");
}

#if FMI == 2
static void logger(void *environment, const char *name, fmi2Status status, const char *category, const char *format,
                   ...) {
    if (quiet) return;
    va_list arguments;
    va_start(arguments, format);
    printf("log %d %s: ", status, name);
    vprintf(format, arguments);
    printf("\n");
    va_end(arguments);
}

static void *instantiate(Fmu *fmu, const char *name, const char *guid, const char *resources) {
    const fmi2CallbackFunctions callbacks = {logger, calloc, free, NULL, NULL}; /* gone on return, as some are */
    return fmu->instantiate(name, fmi2CoSimulation, guid, resources, &callbacks, 0, 0);
}

static int enter(Fmu *fmu, void *unit) { return fmu->enter(unit); }
static int step(Fmu *fmu, void *unit, double time, double duration) { return fmu->step(unit, time, duration, 0); }
#else
static void logger(void *name, fmi3Status status, const char *category, const char *message) {
    if (!quiet) printf("log %d %s: %s\n", status, name ? (char *)name : "", message);
}

static void *instantiate(Fmu *fmu, const char *name, const char *guid, const char *resources) {
    return fmu->instantiate(name, guid, resources, 0, 1, 0, 0, NULL, 0, (void *)name, logger, NULL);
}

static int enter(Fmu *fmu, void *unit) { return fmu->enter(unit, 0, 0, 0, 0, 0); }

static int step(Fmu *fmu, void *unit, double time, double duration) {
    fmi3Boolean event, terminate, early;
    return fmu->step(unit, time, duration, 0, &event, &terminate, &early, &time);
}
#endif

static void *fresh(Fmu *fmu) {
    void *unit = instantiate(fmu, "unit", fmu->plan->guid, getenv("RESOURCES"));
    if (!unit) fail("instantiating");
    return unit;
}

static void *started(Fmu *fmu, void *unit) {
    MUST(enter(fmu, unit));
    MUST(fmu->leave(unit));
    return unit;
}

/* The step in `row` of `cycle`: set the inputs, step, and read the outputs. */
static inline void advance(Fmu *fmu, void *unit, long cycle, long row, double outputs[]) {
    const Plan *plan = fmu->plan;
    double inputs[MOST_SIGNALS];
    for (uint32_t i = 0; i < plan->input_count; i++)
        inputs[i] = plan->rows[row * plan->input_count + i] + cycle * plan->advance[i];
    MUST(fmu->set(unit, plan->inputs, plan->input_count, inputs SIZE(plan->input_count)));
    MUST(step(fmu, unit, (cycle * plan->steps + row) * plan->step, plan->step));
    MUST(fmu->get(unit, plan->outputs, plan->output_count, outputs SIZE(plan->output_count)));
}

static void *serialised(Fmu *fmu, void *unit, size_t *size) {
    void *state = NULL;
    MUST(fmu->get_state(unit, &state));
    MUST(fmu->state_size(unit, state, size));
    void *bytes = malloc(*size);
    MUST(fmu->serialise(unit, state, bytes, *size));
    MUST(fmu->free_state(unit, &state));
    return bytes;
}

static int restore(Fmu *fmu, void *unit, const void *bytes, size_t size) {
    void *state = NULL;
    int status = fmu->deserialise(unit, bytes, size, &state);
    if (!status) status = fmu->set_state(unit, state);
    MUST(fmu->free_state(unit, &state));
    return status;
}
