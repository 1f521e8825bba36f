/* Saving, restoring and serialising. The record is the whole state, so each is a copy of bytes. */
#include <stdlib.h>
#include <string.h>

#include "instance.h"

enum { FORMAT = 1 };
static const char MAGIC[8] = {'t', 'r', 'i', 'b', 'o', 'f', 'm', 'u'};

size_t state_size(void) { return sizeof(State) + model.words * sizeof(Word); }

void start_state(State *state) {
    memset(state, 0, state_size());
    memcpy(state->magic, MAGIC, sizeof MAGIC);
    memcpy(state->token, model.token, TOKEN_SIZE);
    state->format = FORMAT;
    state->mode = INSTANTIATED;
    for (const Start *start = model.starts; start->bits; start++)
        memcpy(&state->record[start->word], &start->bits, sizeof(Word));
}

/* Each round is reversible, so damage within one word always shows. `bytes` need not be aligned. */
static uint64_t checksum(const char *bytes) {
    uint64_t sum = 0, word;
    for (size_t at = offsetof(State, mode), end = state_size(); at < end; at += sizeof word) {
        memcpy(&word, bytes + at, sizeof word);
        sum = (sum ^ word) * 0x9E3779B97F4A7C15u;
        sum ^= sum >> 29;
    }
    return sum;
}

static int check_origin(Instance *instance, const State *state) {
    if (memcmp(state->magic, MAGIC, sizeof MAGIC))
        return report(&instance->logger, FAILED, "The state is damaged, or was not saved by a tribocore FMU.");
    if (state->format != FORMAT)
        return report(&instance->logger, FAILED, "The state has another format than %d, which this FMU reads.", FORMAT);
    if (memcmp(state->token, model.token, TOKEN_SIZE))
        return report(&instance->logger, FAILED, "The state was saved by another build of the FMU.");
    return OK;
}

static int copy_state(Instance *instance, const void *source, void **saved) {
    void *copy = *saved ? *saved : malloc(state_size());
    if (!copy) return report(&instance->logger, FAILED, "There is not enough memory to save the state.");
    *saved = memcpy(copy, source, state_size());
    return OK;
}

int get_state(Instance *instance, const char *function, void **saved) {
    REQUIRE(instance, function, ANY_MODE, saved);
    if (*saved && check_origin(instance, *saved)) return FAILED;
    return copy_state(instance, instance->state, saved);
}

int set_state(Instance *instance, const char *function, const void *saved) {
    REQUIRE(instance, function, ANY_MODE, saved);
    if (check_origin(instance, saved)) return FAILED;
    memcpy(instance->state, saved, state_size());
    return OK;
}

int free_state(Instance *instance, const char *function, void **saved) {
    REQUIRE(instance, function, ANY_MODE, 1);
    if (saved) {
        free(*saved);
        *saved = NULL;
    }
    return OK;
}

int serialised_size(Instance *instance, const char *function, const void *saved, size_t *size) {
    REQUIRE(instance, function, ANY_MODE, saved && size);
    *size = state_size();
    return OK;
}

int serialise(Instance *instance, const char *function, const void *saved, void *bytes, size_t size) {
    REQUIRE(instance, function, ANY_MODE, saved && bytes);
    if (check_origin(instance, saved)) return FAILED;
    if (size < state_size())
        return report(&instance->logger, FAILED, "The state needs %lu bytes, but there is room for %lu.",
                      (unsigned long)state_size(), (unsigned long)size);
    const uint64_t sum = checksum(saved);
    memcpy(bytes, saved, state_size());
    memcpy((char *)bytes + offsetof(State, checksum), &sum, sizeof sum);
    return OK;
}

int deserialise(Instance *instance, const char *function, const void *bytes, size_t size, void **saved) {
    REQUIRE(instance, function, ANY_MODE, bytes && saved);
    State header;
    if (size >= sizeof header && check_origin(instance, memcpy(&header, bytes, sizeof header))) return FAILED;
    if (size != state_size())
        return report(&instance->logger, FAILED, "The state has %lu bytes instead of %lu: it is damaged or cut short.",
                      (unsigned long)size, (unsigned long)state_size());
    if (header.checksum != checksum(bytes))
        return report(&instance->logger, FAILED, "The state is damaged: its checksum is wrong.");
    void *copy = NULL; /* the standard does not say that `*saved` is initialised here */
    if (copy_state(instance, bytes, &copy)) return FAILED;
    *saved = copy;
    return OK;
}
