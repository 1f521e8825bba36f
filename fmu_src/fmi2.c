/* FMI 2.0 for co-simulation. */
#include <stdlib.h>

#include "access.h"
#include "fmi2Functions.h"

/* This version has every error explained to the logger. */
enum { OPTIONAL_LOGS = 1 << WARNING };

/* The message is a printf format to the importer, and # marks a value reference, so both are doubled. */
static void emit(const Logger *logger, int status, const char *category, const char *message) {
    char escaped[2 * MESSAGE_SIZE], *end = escaped;
    for (; *message; message++) {
        if (*message == '%' || *message == '#') *end++ = *message;
        *end++ = *message;
    }
    *end = '\0';
    ((fmi2CallbackLogger)logger->callback)(logger->environment, logger->name, status, category, escaped);
}

const char *fmi2GetTypesPlatform(void) { return fmi2TypesPlatform; }
const char *fmi2GetVersion(void) { return fmi2Version; }

fmi2Status fmi2SetDebugLogging(fmi2Component c, fmi2Boolean on, size_t count, const fmi2String categories[]) {
    return set_logging(c, __func__, on, count, categories);
}

fmi2Component fmi2Instantiate(fmi2String name, fmi2Type type, fmi2String guid, fmi2String resources,
                              const fmi2CallbackFunctions *callbacks, fmi2Boolean visible, fmi2Boolean logging) {
    Logger logger = {emit, OPTIONAL_LOGS, NULL, NULL, name ? name : "", 0};
    if (callbacks) {
        logger.callback = (void (*)(void))callbacks->logger;
        logger.environment = callbacks->componentEnvironment;
    }
    if (type == fmi2CoSimulation) return instantiate(logger, guid);
    report(&logger, FAILED, "This FMU is for co-simulation only.");
    return NULL;
}

void fmi2FreeInstance(fmi2Component c) { free(c); }

fmi2Status fmi2SetupExperiment(fmi2Component c, fmi2Boolean has_tolerance, fmi2Real tolerance, fmi2Real start,
                               fmi2Boolean has_stop, fmi2Real stop) {
    return set_start_time(c, __func__, start);
}

fmi2Status fmi2EnterInitializationMode(fmi2Component c) { return change_mode(c, __func__, INSTANTIATED, INITIALISING); }
fmi2Status fmi2ExitInitializationMode(fmi2Component c) { return exit_initialisation(c, __func__); }
fmi2Status fmi2Terminate(fmi2Component c) { return change_mode(c, __func__, STEPPING, TERMINATED); }
fmi2Status fmi2Reset(fmi2Component c) { return reset(c); }

fmi2Status fmi2DoStep(fmi2Component c, fmi2Real time, fmi2Real duration, fmi2Boolean no_roll_back) {
    return do_step(c, __func__, time, duration);
}

#define ACCESSORS(Type, types)                                                                                        \
    fmi2Status fmi2Get##Type(fmi2Component c, const fmi2ValueReference vr[], size_t count, fmi2##Type values[]) {     \
        return get_values(c, __func__, types, vr, count, values, sizeof *values);                                     \
    }                                                                                                                 \
    fmi2Status fmi2Set##Type(fmi2Component c, const fmi2ValueReference vr[], size_t count, const fmi2##Type values[]) { \
        return set_values(c, __func__, types, vr, count, values, sizeof *values);                                     \
    }

ACCESSORS(Real, REAL)
ACCESSORS(Integer, INTEGER | ENUMERATION)
ACCESSORS(Boolean, BOOLEAN)

fmi2Status fmi2GetString(fmi2Component c, const fmi2ValueReference vr[], size_t count, fmi2String values[]) {
    return no_values(c, __func__, vr, count);
}

fmi2Status fmi2SetString(fmi2Component c, const fmi2ValueReference vr[], size_t count, const fmi2String values[]) {
    return no_values(c, __func__, vr, count);
}

fmi2Status fmi2GetFMUstate(fmi2Component c, fmi2FMUstate *state) { return get_state(c, __func__, state); }
fmi2Status fmi2SetFMUstate(fmi2Component c, fmi2FMUstate state) { return set_state(c, __func__, state); }
fmi2Status fmi2FreeFMUstate(fmi2Component c, fmi2FMUstate *state) { return free_state(c, __func__, state); }

fmi2Status fmi2SerializedFMUstateSize(fmi2Component c, fmi2FMUstate state, size_t *size) {
    return serialised_size(c, __func__, state, size);
}

fmi2Status fmi2SerializeFMUstate(fmi2Component c, fmi2FMUstate state, fmi2Byte bytes[], size_t size) {
    return serialise(c, __func__, state, bytes, size);
}

fmi2Status fmi2DeSerializeFMUstate(fmi2Component c, const fmi2Byte bytes[], size_t size, fmi2FMUstate *state) {
    return deserialise(c, __func__, bytes, size, state);
}

/* The standard asks for a discard where a status is not available. */
fmi2Status fmi2GetStatus(fmi2Component c, const fmi2StatusKind kind, fmi2Status *value) { return c ? DISCARD : FAILED; }

fmi2Status fmi2GetIntegerStatus(fmi2Component c, const fmi2StatusKind kind, fmi2Integer *value) {
    return c ? DISCARD : FAILED;
}

fmi2Status fmi2GetStringStatus(fmi2Component c, const fmi2StatusKind kind, fmi2String *value) {
    return c ? DISCARD : FAILED;
}

fmi2Status fmi2GetRealStatus(fmi2Component c, const fmi2StatusKind kind, fmi2Real *value) {
    Instance *instance = c;
    REQUIRE(instance, __func__, STEPPING | TERMINATED, value);
    if (kind != fmi2LastSuccessfulTime) return fmi2Discard;
    *value = instance->state->time.real;
    return fmi2OK;
}

fmi2Status fmi2GetBooleanStatus(fmi2Component c, const fmi2StatusKind kind, fmi2Boolean *value) {
    Instance *instance = c;
    REQUIRE(instance, __func__, STEPPING | TERMINATED, value);
    if (kind != fmi2Terminated) return fmi2Discard;
    *value = fmi2False;
    return fmi2OK;
}

/* What the description's capability flags rule out. */
#define UNSUPPORTED(name, ...) \
    fmi2Status name(fmi2Component c, ##__VA_ARGS__) { return unsupported(c, __func__); }

UNSUPPORTED(fmi2CancelStep)
UNSUPPORTED(fmi2GetDirectionalDerivative, const fmi2ValueReference unknowns[], size_t unknown_count,
            const fmi2ValueReference knowns[], size_t known_count, const fmi2Real seed[], fmi2Real result[])
UNSUPPORTED(fmi2SetRealInputDerivatives, const fmi2ValueReference vr[], size_t count, const fmi2Integer orders[],
            const fmi2Real values[])
UNSUPPORTED(fmi2GetRealOutputDerivatives, const fmi2ValueReference vr[], size_t count, const fmi2Integer orders[],
            fmi2Real values[])
