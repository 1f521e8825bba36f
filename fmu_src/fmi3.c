/* FMI 3.0 for co-simulation. The standard has a binary export the functions of the other interface types too. */
#include <stdlib.h>

#include "access.h"
#include "fmi3Functions.h"

#define REFERENCES const fmi3ValueReference vr[], size_t count

enum { OPTIONAL_LOGS = 1 << WARNING | 1 << FAILED };

static void emit(const Logger *logger, int status, const char *category, const char *message) {
    ((fmi3LogMessageCallback)logger->callback)(logger->environment, status, category, message);
}

static Logger logger_for(const char *name, void *environment, fmi3LogMessageCallback callback, int logging) {
    return (Logger){emit, OPTIONAL_LOGS, (void (*)(void))callback, environment, name, logging ? 0 : OPTIONAL_LOGS};
}

static fmi3Instance refuse_instance(fmi3InstanceEnvironment environment, fmi3LogMessageCallback callback, int logging) {
    const Logger logger = logger_for("", environment, callback, logging);
    report(&logger, FAILED, "This FMU is for co-simulation only, without event mode.");
    return NULL;
}

const char *fmi3GetVersion(void) { return fmi3Version; }

fmi3Status fmi3SetDebugLogging(fmi3Instance c, fmi3Boolean on, size_t count, const fmi3String categories[]) {
    return set_logging(c, __func__, on, count, categories);
}

fmi3Instance fmi3InstantiateCoSimulation(fmi3String name, fmi3String token, fmi3String resources, fmi3Boolean visible,
                                         fmi3Boolean logging, fmi3Boolean event_mode, fmi3Boolean early_return,
                                         REFERENCES, fmi3InstanceEnvironment environment,
                                         fmi3LogMessageCallback callback, fmi3IntermediateUpdateCallback update) {
    if (event_mode) return refuse_instance(environment, callback, logging);
    return instantiate(logger_for(name, environment, callback, logging), token);
}

fmi3Instance fmi3InstantiateModelExchange(fmi3String name, fmi3String token, fmi3String resources, fmi3Boolean visible,
                                          fmi3Boolean logging, fmi3InstanceEnvironment environment,
                                          fmi3LogMessageCallback callback) {
    return refuse_instance(environment, callback, logging);
}

fmi3Instance fmi3InstantiateScheduledExecution(fmi3String name, fmi3String token, fmi3String resources,
                                               fmi3Boolean visible, fmi3Boolean logging,
                                               fmi3InstanceEnvironment environment, fmi3LogMessageCallback callback,
                                               fmi3ClockUpdateCallback update, fmi3LockPreemptionCallback lock,
                                               fmi3UnlockPreemptionCallback unlock) {
    return refuse_instance(environment, callback, logging);
}

void fmi3FreeInstance(fmi3Instance c) { free(c); }

fmi3Status fmi3EnterInitializationMode(fmi3Instance c, fmi3Boolean has_tolerance, fmi3Float64 tolerance,
                                       fmi3Float64 start, fmi3Boolean has_stop, fmi3Float64 stop) {
    if (set_start_time(c, __func__, start)) return fmi3Error;
    return change_mode(c, __func__, INSTANTIATED, INITIALISING);
}

fmi3Status fmi3ExitInitializationMode(fmi3Instance c) { return exit_initialisation(c, __func__); }
fmi3Status fmi3Terminate(fmi3Instance c) { return change_mode(c, __func__, STEPPING, TERMINATED); }
fmi3Status fmi3Reset(fmi3Instance c) { return reset(c); }

/* There are no structural parameters, but some importers call these on any FMU. */
static int configure_nothing(Instance *instance, const char *function) {
    REQUIRE(instance, function, INSTANTIATED | STEPPING, 1);
    return OK;
}

fmi3Status fmi3EnterConfigurationMode(fmi3Instance c) { return configure_nothing(c, __func__); }
fmi3Status fmi3ExitConfigurationMode(fmi3Instance c) { return configure_nothing(c, __func__); }

fmi3Status fmi3DoStep(fmi3Instance c, fmi3Float64 time, fmi3Float64 duration, fmi3Boolean no_roll_back,
                      fmi3Boolean *event, fmi3Boolean *terminate, fmi3Boolean *early_return, fmi3Float64 *reached) {
    Instance *instance = c;
    REQUIRE(instance, __func__, STEPPING, event && terminate && early_return && reached);
    const int status = do_step(instance, __func__, time, duration);
    *event = *terminate = *early_return = fmi3False;
    *reached = instance->state->time.real;
    return status;
}

static int refuse_size(Instance *instance, const char *function) {
    if (!instance) return FAILED;
    return report(&instance->logger, FAILED, "%s needs one value for each reference: all are scalars.", function);
}

#define ACCESSORS(Type, types)                                                                   \
    fmi3Status fmi3Get##Type(fmi3Instance c, REFERENCES, fmi3##Type values[], size_t size) {     \
        if (size != count) return refuse_size(c, __func__);                                      \
        return get_values(c, __func__, types, vr, count, values, sizeof *values);                \
    }                                                                                            \
    fmi3Status fmi3Set##Type(fmi3Instance c, REFERENCES, const fmi3##Type values[], size_t size) { \
        if (size != count) return refuse_size(c, __func__);                                      \
        return set_values(c, __func__, types, vr, count, values, sizeof *values);                \
    }

ACCESSORS(Float64, REAL)
ACCESSORS(Int32, INTEGER)
ACCESSORS(Int64, ENUMERATION)
ACCESSORS(Boolean, BOOLEAN)

#define NO_VALUES(name, ...) \
    fmi3Status name(fmi3Instance c, REFERENCES, __VA_ARGS__) { return no_values(c, __func__, vr, count); }
#define UNUSED_TYPE(Type)                                      \
    NO_VALUES(fmi3Get##Type, fmi3##Type values[], size_t size) \
    NO_VALUES(fmi3Set##Type, const fmi3##Type values[], size_t size)

UNUSED_TYPE(Float32)
UNUSED_TYPE(Int8)
UNUSED_TYPE(UInt8)
UNUSED_TYPE(Int16)
UNUSED_TYPE(UInt16)
UNUSED_TYPE(UInt32)
UNUSED_TYPE(UInt64)
UNUSED_TYPE(String)
NO_VALUES(fmi3GetBinary, size_t sizes[], fmi3Binary values[], size_t size)
NO_VALUES(fmi3SetBinary, const size_t sizes[], const fmi3Binary values[], size_t size)
NO_VALUES(fmi3GetClock, fmi3Clock values[])
NO_VALUES(fmi3SetClock, const fmi3Clock values[])

fmi3Status fmi3GetFMUState(fmi3Instance c, fmi3FMUState *state) { return get_state(c, __func__, state); }
fmi3Status fmi3SetFMUState(fmi3Instance c, fmi3FMUState state) { return set_state(c, __func__, state); }
fmi3Status fmi3FreeFMUState(fmi3Instance c, fmi3FMUState *state) { return free_state(c, __func__, state); }

fmi3Status fmi3SerializedFMUStateSize(fmi3Instance c, fmi3FMUState state, size_t *size) {
    return serialised_size(c, __func__, state, size);
}

fmi3Status fmi3SerializeFMUState(fmi3Instance c, fmi3FMUState state, fmi3Byte bytes[], size_t size) {
    return serialise(c, __func__, state, bytes, size);
}

fmi3Status fmi3DeserializeFMUState(fmi3Instance c, const fmi3Byte bytes[], size_t size, fmi3FMUState *state) {
    return deserialise(c, __func__, bytes, size, state);
}

/* What the description's capability flags rule out. */
#define UNSUPPORTED(name, ...) \
    fmi3Status name(fmi3Instance c, ##__VA_ARGS__) { return unsupported(c, __func__); }
#define DERIVATIVE                                                                                    \
    REFERENCES, const fmi3ValueReference knowns[], size_t known_count, const fmi3Float64 seed[], \
        size_t seed_size, fmi3Float64 result[], size_t size

UNSUPPORTED(fmi3GetDirectionalDerivative, DERIVATIVE)
UNSUPPORTED(fmi3GetAdjointDerivative, DERIVATIVE)
UNSUPPORTED(fmi3GetOutputDerivatives, REFERENCES, const fmi3Int32 orders[], fmi3Float64 values[], size_t size)
UNSUPPORTED(fmi3GetNumberOfVariableDependencies, fmi3ValueReference vr, size_t *count)
UNSUPPORTED(fmi3GetVariableDependencies, fmi3ValueReference vr, size_t elements[], fmi3ValueReference independents[],
            size_t independent_elements[], fmi3DependencyKind kinds[], size_t count)
UNSUPPORTED(fmi3EnterEventMode)
UNSUPPORTED(fmi3EnterStepMode)
UNSUPPORTED(fmi3EvaluateDiscreteStates)
UNSUPPORTED(fmi3UpdateDiscreteStates, fmi3Boolean *again, fmi3Boolean *terminate, fmi3Boolean *new_nominals,
            fmi3Boolean *new_states, fmi3Boolean *has_event, fmi3Float64 *event_time)
UNSUPPORTED(fmi3GetIntervalDecimal, REFERENCES, fmi3Float64 intervals[], fmi3IntervalQualifier qualifiers[])
UNSUPPORTED(fmi3GetIntervalFraction, REFERENCES, fmi3UInt64 counters[], fmi3UInt64 resolutions[],
            fmi3IntervalQualifier qualifiers[])
UNSUPPORTED(fmi3GetShiftDecimal, REFERENCES, fmi3Float64 shifts[])
UNSUPPORTED(fmi3GetShiftFraction, REFERENCES, fmi3UInt64 counters[], fmi3UInt64 resolutions[])
UNSUPPORTED(fmi3SetIntervalDecimal, REFERENCES, const fmi3Float64 intervals[])
UNSUPPORTED(fmi3SetIntervalFraction, REFERENCES, const fmi3UInt64 counters[], const fmi3UInt64 resolutions[])
UNSUPPORTED(fmi3SetShiftDecimal, REFERENCES, const fmi3Float64 shifts[])
UNSUPPORTED(fmi3SetShiftFraction, REFERENCES, const fmi3UInt64 counters[], const fmi3UInt64 resolutions[])
UNSUPPORTED(fmi3EnterContinuousTimeMode)
UNSUPPORTED(fmi3CompletedIntegratorStep, fmi3Boolean no_roll_back, fmi3Boolean *event, fmi3Boolean *terminate)
UNSUPPORTED(fmi3SetTime, fmi3Float64 time)
UNSUPPORTED(fmi3SetContinuousStates, const fmi3Float64 states[], size_t size)
UNSUPPORTED(fmi3GetContinuousStates, fmi3Float64 states[], size_t size)
UNSUPPORTED(fmi3GetContinuousStateDerivatives, fmi3Float64 derivatives[], size_t size)
UNSUPPORTED(fmi3GetNominalsOfContinuousStates, fmi3Float64 nominals[], size_t size)
UNSUPPORTED(fmi3GetNumberOfContinuousStates, size_t *count)
UNSUPPORTED(fmi3GetEventIndicators, fmi3Float64 indicators[], size_t size)
UNSUPPORTED(fmi3GetNumberOfEventIndicators, size_t *count)
UNSUPPORTED(fmi3ActivateModelPartition, fmi3ValueReference clock, fmi3Float64 time)
