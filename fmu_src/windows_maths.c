/* MinGW would link its own versions of these, which use the x87 unit and are several times slower than the
 * system's. native.py has the linker send the kernels' calls here instead. */
extern double (*__imp_exp)(double), (*__imp_log)(double), (*__imp_sin)(double), (*__imp_cos)(double);
extern double (*__imp_pow)(double, double);

double __wrap_exp(double x) { return __imp_exp(x); }
double __wrap_log(double x) { return __imp_log(x); }
double __wrap_sin(double x) { return __imp_sin(x); }
double __wrap_cos(double x) { return __imp_cos(x); }
double __wrap_pow(double x, double y) { return __imp_pow(x, y); }

void __wrap_sincos(double x, double *sine, double *cosine) {
    *sine = __imp_sin(x);
    *cosine = __imp_cos(x);
}
