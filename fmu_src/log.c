/* Messages to the importer, and refusals of its calls. */
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "instance.h"

static const char *category(int status) { return status == WARNING ? "logStatusWarning" : "logStatusError"; }

int report(const Logger *logger, int status, const char *format, ...) {
    char message[MESSAGE_SIZE];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    if (logger->callback && !(logger->muted & 1 << status)) logger->emit(logger, status, category(status), message);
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

int set_logging(Instance *instance, const char *function, int on, size_t count, const char *const categories[]) {
    REQUIRE(instance, function, ANY_MODE, categories || !count);
    const int all = on ? ~0 : instance->logger.optional;
    int named = count ? 0 : all;
    for (size_t i = 0; i < count; i++) {
        REQUIRE(instance, function, ANY_MODE, categories[i]);
        if (!strcmp(categories[i], "logAll")) named |= all;
        else if (!strcmp(categories[i], category(WARNING))) named |= 1 << WARNING;
        else if (!strcmp(categories[i], category(FAILED))) named |= 1 << FAILED;
        else return report(&instance->logger, FAILED, "There is no log category %.80s.", categories[i]);
    }
    instance->logger.muted = on ? instance->logger.muted & ~named : instance->logger.muted | named;
    return OK;
}
