/* The life of an instance: call order, range checks and messages around the component's two kernels. */
#include "instance.h"

#include <float.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { CACHE_LINE = 64 };

/* Anything shorter is what rounding left of an importer's time. The Python slave has the same figure. */
static const double SHORTEST_STEP = 1e-12;

static const char *category(int status) { return status == WARNING ? "logStatusWarning" : "logStatusError"; }

int report(const Logger *logger, int status, const char *format, ...) {
    char message[MESSAGE_SIZE];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    if (logger->callback && !(logger->muted & 1 << status)) emit(logger, status, category(status), message);
    return status;
}

int refuse_call(Instance *instance, const char *function, unsigned modes) {
    if (!instance) return FAILED;
    const unsigned mode = instance->state->mode;
    if (mode & modes) return report(&instance->logger, FAILED, "%s was given a null pointer.", function);
    const char *when = mode == INSTANTIATED   ? "before initialisation"
                       : mode == INITIALISING ? "during initialisation"
                       : mode == STEPPING     ? "after initialisation"
                                              : "after termination";
    return report(&instance->logger, FAILED, "%s cannot be called %s.", function, when);
}

int unsupported(Instance *instance, const char *function) {
    return instance ? report(&instance->logger, FAILED, "%s is not supported by this FMU.", function) : FAILED;
}

/* Warnings and errors are no debugging aid, so they stay on unless their category is switched off by name. */
int set_logging(Instance *instance, const char *function, int on, size_t count, const char *const categories[]) {
    REQUIRE(instance, function, ANY_MODE, categories || !count);
    int named = on && !count ? ~0 : 0;
    for (size_t i = 0; i < count; i++) {
        REQUIRE(instance, function, ANY_MODE, categories[i]);
        const int status = strcmp(categories[i], category(WARNING)) ? FAILED : WARNING;
        if (strcmp(categories[i], category(status)))
            return report(&instance->logger, FAILED, "There is no log category %.80s.", categories[i]);
        named |= 1 << status;
    }
    instance->logger.muted = on ? instance->logger.muted & ~named : instance->logger.muted | named;
    return OK;
}

/* One allocation holds the instance, its name and its state, so `free` releases it. */
Instance *instantiate(Logger logger, const char *token) {
    if (!logger.name || !*logger.name) {
        logger.name = "";
        report(&logger, FAILED, "An instance needs a name.");
        return NULL;
    }
    if (!token || strcmp(token, model.token)) {
        report(&logger, FAILED, "The GUID is not this binary's, %s: the description is from another build.", model.token);
        return NULL;
    }
    const size_t name_size = strlen(logger.name) + 1;
    Instance *instance = malloc(sizeof *instance + name_size + CACHE_LINE + state_size());
    if (!instance) {
        report(&logger, FAILED, "There is not enough memory for an instance.");
        return NULL;
    }
    char *name = memcpy(instance + 1, logger.name, name_size), *rest = name + name_size;
    logger.name = name;
    instance->state = (State *)(rest + -((uintptr_t)rest + sizeof(State)) % CACHE_LINE);
    instance->kernels = choose_kernels();
    instance->logger = logger;
    start_state(instance->state);
    return instance;
}

int reset(Instance *instance) {
    if (!instance) return FAILED;
    start_state(instance->state);
    return OK;
}

int set_start_time(Instance *instance, const char *function, double time) {
    REQUIRE(instance, function, INSTANTIATED, 1);
    instance->state->time.real = time;
    return OK;
}

int change_mode(Instance *instance, const char *function, unsigned from, unsigned to) {
    REQUIRE(instance, function, from, 1);
    instance->state->mode = to;
    return OK;
}

/* C libraries differ on the sign of a NaN. */
static double printable(double value) { return value == value ? value : __builtin_fabs(value); }

__attribute__((cold)) static int refuse_value(Instance *instance, const Limit *limit, double value) {
    const Slip *slip = limit->slips;
    while (slip->hint && !(slip->low <= value && value <= slip->high)) slip++;
    return report(&instance->logger, FAILED, "%s = %g %s%s", limit->name, printable(value), limit->requirement,
                  slip->hint ? slip->hint : "");
}

static inline int check(Instance *instance, const Limit *limit) {
    for (const Word *record = instance->state->record; limit->name; limit++) {
        const double value = limit->real ? record[limit->word].real : (double)record[limit->word].integer;
        if (!(limit->low <= value && value <= limit->high) && !(limit->optional && value == 0))
            return refuse_value(instance, limit, value);
    }
    return OK;
}

__attribute__((cold)) static int report_fault(Instance *instance, int64_t code) {
    const Message *fault = model.faults;
    while (fault->text && fault->code != code) fault++;
    if (!fault->text) return report(&instance->logger, FAILED, "A kernel failed with the unknown code %d.", (int)code);
    const char *gap = strstr(fault->text, "{}");
    if (!gap) return report(&instance->logger, FAILED, "%s", fault->text);
    const double culprit = printable(instance->state->record[model.culprit_word].real);
    return report(&instance->logger, FAILED, "%.*s%g%s", (int)(gap - fault->text), fault->text, culprit, gap + 2);
}

static inline int log_new_warnings(Instance *instance) {
    Word *record = instance->state->record;
    const int64_t fresh = record[model.warnings_word].integer & ~record[model.logged_word].integer;
    if (!fresh) return OK;
    record[model.logged_word].integer |= fresh;
    for (const Message *warning = model.warnings; warning->text; warning++)
        if (fresh & warning->code) report(&instance->logger, WARNING, "%s", warning->text);
    return WARNING;
}

int initialise(Instance *instance) {
    if (instance->state->initialised) return OK;
    if (check(instance, model.parameters)) return FAILED;
    const int64_t fault = instance->kernels.initialise(instance->state->record);
    if (fault) return report_fault(instance, fault);
    instance->state->initialised = 1;
    return OK;
}

int exit_initialisation(Instance *instance, const char *function) {
    REQUIRE(instance, function, INITIALISING, 1);
    if (initialise(instance)) return FAILED;
    instance->state->mode = STEPPING;
    return log_new_warnings(instance);
}

/* The kernels see only the step's length, so jitter in the importer's clock does no harm. */
int do_step(Instance *instance, const char *function, double time, double duration) {
    REQUIRE(instance, function, STEPPING, 1);
    if (!(duration > -SHORTEST_STEP && duration <= DBL_MAX))
        return report(&instance->logger, FAILED, "The step size is %g s, but must be positive.", printable(duration));
    if (duration >= SHORTEST_STEP) {
        if (check(instance, model.inputs)) return FAILED;
        const int64_t fault = instance->kernels.step(instance->state->record, duration);
        if (fault) return report_fault(instance, fault);
    }
    instance->state->time.real = time + duration;
    return log_new_warnings(instance);
}
