/* Getting and setting variables. These run at every step, so each FMI function gets its own inlined copy.
 * `types` are those that the function serves, and `width` is the size of one of its values. */
#ifndef ACCESS_H
#define ACCESS_H

#include "instance.h"

#define INLINED static inline __attribute__((always_inline))

/* References are hashes already. An unknown one finds an empty slot. */
INLINED const Variable *find(uint32_t reference) {
    uint32_t slot = reference & model.slot_mask;
    while (model.slots[slot].reference != reference && model.slots[slot].kind) slot = (slot + 1) & model.slot_mask;
    return &model.slots[slot];
}

INLINED Word load(unsigned types, const void *values, size_t index, size_t width) {
    Word word;
    if (types == REAL) word.real = ((const double *)values)[index];
    else if (width == 8) word.integer = ((const int64_t *)values)[index];
    else if (width == 4) word.integer = ((const int32_t *)values)[index];
    else word.integer = ((const char *)values)[index];
    if (types == BOOLEAN) word.integer = word.integer != 0;
    return word;
}

INLINED void store(unsigned types, void *values, size_t index, size_t width, Word word) {
    if (types == BOOLEAN) word.integer = word.integer != 0;
    if (types == REAL) ((double *)values)[index] = word.real;
    else if (width == 8) ((int64_t *)values)[index] = word.integer;
    else if (width == 4) ((int32_t *)values)[index] = (int32_t)word.integer;
    else ((char *)values)[index] = (char)word.integer;
}

static int refuse_reference(Instance *instance, const char *function, uint32_t reference) {
    const Variable *variable = find(reference);
    if (variable->kind) return report(&instance->logger, FAILED, "%s: %s has another type.", function, variable->name);
    return report(&instance->logger, FAILED, "%s: no variable has the value reference %lu.", function,
                  (unsigned long)reference);
}

static int prepare_output(Instance *instance, const Variable *variable) {
    if (instance->state->mode == INITIALISING) return initialise(instance);
    return report(&instance->logger, FAILED, "%s cannot be read before initialisation.", variable->name);
}

/* Some importers write every parameter again at each step, which is harmless while the value stays. */
static int set_parameter(Instance *instance, const Variable *variable, Word value) {
    State *state = instance->state;
    if (!(variable->kind & PARAMETER))
        return report(&instance->logger, FAILED, "%s is neither an input nor a parameter.", variable->name);
    Word *stored = &state->record[variable->word];
    if (variable->kind & REAL && stored->integer != value.integer) unround(variable, &value.real);
    if (stored->integer == value.integer) return OK;
    if (state->mode == STEPPING)
        return report(&instance->logger, FAILED, "%s is a parameter: set it before initialisation ends.", variable->name);
    state->initialised = 0;
    *stored = value;
    return OK;
}

INLINED int get_values(Instance *instance, const char *function, unsigned types, const uint32_t references[],
                       size_t count, void *values, size_t width) {
    REQUIRE(instance, function, ANY_MODE, (references && values) || !count);
    const Word *record = instance->state->record;
    const int early = instance->state->mode < STEPPING;
    for (size_t i = 0; i < count; i++) {
        const Variable *variable = find(references[i]);
        if (!(variable->kind & types)) return refuse_reference(instance, function, references[i]);
        if (early && variable->kind & OUTPUT && prepare_output(instance, variable)) return FAILED;
        store(types, values, i, width, record[variable->word]);
    }
    return OK;
}

/* Values are checked when they are used: importers pass through impossible ones while they initialise. */
INLINED int set_values(Instance *instance, const char *function, unsigned types, const uint32_t references[],
                       size_t count, const void *values, size_t width) {
    REQUIRE(instance, function, ANY_MODE & ~TERMINATED, (references && values) || !count);
    Word *record = instance->state->record;
    for (size_t i = 0; i < count; i++) {
        const Variable *variable = find(references[i]);
        if (!(variable->kind & types)) return refuse_reference(instance, function, references[i]);
        const Word value = load(types, values, i, width);
        if (variable->kind & INPUT) record[variable->word] = value;
        else if (set_parameter(instance, variable, value)) return FAILED;
        if (variable->kind & STARTS_OUTPUTS && instance->state->mode < STEPPING) instance->state->initialised = 0;
    }
    return OK;
}

/* For the types that no variable has. */
static int no_values(Instance *instance, const char *function, const uint32_t references[], size_t count) {
    REQUIRE(instance, function, ANY_MODE, references || !count);
    return count ? refuse_reference(instance, function, references[0]) : OK;
}

#endif
