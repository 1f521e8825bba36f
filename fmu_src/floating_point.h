/* The kernels compute with infinities and may divide by zero, so they run in the default floating-point environment,
 * whatever traps and rounding the importer has chosen. Its own is put back afterwards, flags included. */
#ifndef FLOATING_POINT_H
#define FLOATING_POINT_H

#include <stdint.h>

#if defined(__x86_64__)
/* <fenv.h> would store and load the whole x87 unit at each step, which costs as much as a small kernel. */
typedef struct {
    uint32_t sse;
    uint16_t x87_control, x87_status;
} HostFloats;

enum { FLAGS = 0x3F, SSE_DEFAULT = 0x1F80, X87_DEFAULT = 0x037F };

static inline HostFloats present_floats(void) {
    HostFloats now;
    __asm__ volatile("stmxcsr %0; fnstcw %1; fnstsw %2"
                     : "=m"(now.sse), "=m"(now.x87_control), "=m"(now.x87_status)::"memory");
    return now;
}

static inline HostFloats use_default_floats(void) {
    const HostFloats host = present_floats();
    const uint32_t sse = SSE_DEFAULT;
    const uint16_t x87 = X87_DEFAULT;
    if ((host.sse & ~FLAGS) != sse) __asm__ volatile("ldmxcsr %0" ::"m"(sse) : "memory");
    if (host.x87_control != x87) __asm__ volatile("fnclex; fldcw %0" ::"m"(x87) : "memory");
    return host;
}

static inline void restore_floats(HostFloats host) {
    const HostFloats now = present_floats();
    if (now.sse != host.sse) __asm__ volatile("ldmxcsr %0" ::"m"(host.sse) : "memory");
    if (now.x87_control != host.x87_control || (now.x87_status ^ host.x87_status) & FLAGS) {
        struct {
            uint16_t control, unused, status, rest[11];
        } x87;
        __asm__ volatile("fnstenv %0" : "=m"(x87));
        x87.control = host.x87_control;
        x87.status = (x87.status & ~FLAGS) | (host.x87_status & FLAGS);
        __asm__ volatile("fldenv %0" ::"m"(x87) : "memory");
    }
}
#else
#include <fenv.h>

typedef fenv_t HostFloats;

static inline HostFloats use_default_floats(void) {
    HostFloats host;
    fegetenv(&host);
    fesetenv(FE_DFL_ENV);
    return host;
}

static inline void restore_floats(HostFloats host) { fesetenv(&host); }
#endif

/* Returns the status of a call to a function that is not inlined, so that none of its arithmetic can move outside. */
#define RETURN_IN_DEFAULT_FLOATS(call)                \
    do {                                              \
        const HostFloats host = use_default_floats(); \
        const int status = (call);                    \
        restore_floats(host);                         \
        return status;                                \
    } while (0)

#endif
