/* MinGW's own versions of these use the x87 unit and are slower than the system's, so native.py has the linker
 * send the kernels' calls here. The system's are used only where they can neither underflow nor fail: there they
 * would call the importer's error handler, and under Wine 8 an exp that underflows returns its argument. */
extern double (*__imp_exp)(double), (*__imp_log)(double), (*__imp_sin)(double), (*__imp_cos)(double);
extern double (*__imp_pow)(double, double);
double __real_exp(double), __real_log(double), __real_sin(double), __real_cos(double), __real_pow(double, double);

static int within(double x, double limit) { return -limit < x && x < limit; }

double __wrap_exp(double x) { return within(x, 700) ? __imp_exp(x) : __real_exp(x); }
double __wrap_log(double x) { return x > 0 ? __imp_log(x) : __real_log(x); }
double __wrap_sin(double x) { return within(x, 1e9) ? __imp_sin(x) : __real_sin(x); }
double __wrap_cos(double x) { return within(x, 1e9) ? __imp_cos(x) : __real_cos(x); }

double __wrap_pow(double x, double y) {
    return 1e-30 < x && x < 1e30 && within(y, 10) ? __imp_pow(x, y) : __real_pow(x, y);
}

void __wrap_sincos(double x, double *sine, double *cosine) {
    *sine = __wrap_sin(x);
    *cosine = __wrap_cos(x);
}
