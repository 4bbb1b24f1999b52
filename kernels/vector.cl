#include "vector.h"

kernel void vector_fill(MAP_ARGUMENTS, global real *out, real value) {
  MAP(i) out[i] = value;
}

kernel void vector_scale(MAP_ARGUMENTS, global real *out, real a, global const real *x) {
  MAP(i) out[i] = a * x[i];
}

kernel void vector_combine(MAP_ARGUMENTS, global real *out, real a, global const real *x, real b,
                           global const real *y) {
  MAP(i) out[i] = a * x[i] + b * y[i];
}

kernel void vector_multiply(MAP_ARGUMENTS, global real *out, global const real *x,
                            global const real *y) {
  MAP(i) out[i] = x[i] * y[i];
}

kernel void vector_divide(MAP_ARGUMENTS, global real *out, global const real *x,
                          global const real *y) {
  MAP(i) out[i] = y[i] != 0 ? x[i] / y[i] : 0;
}

kernel void vector_exp(MAP_ARGUMENTS, global real *out, real a, global const real *x) {
  MAP(i) out[i] = exp(a * x[i]);
}

kernel void vector_clamp(MAP_ARGUMENTS, global real *out, global const real *x, real low,
                         real high) {
  MAP(i) out[i] = x[i] < low ? low : x[i] > high ? high : x[i];
}

kernel void vector_gate(MAP_ARGUMENTS, global real *out, global const real *x,
                        global const real *gate, real threshold) {
  MAP(i) out[i] = gate[i] > threshold ? x[i] : 0;
}

kernel void vector_repeat(MAP_ARGUMENTS, global real *out, global const real *x, ulong times) {
  MAP(i) out[i] = x[i / times];
}

kernel void vector_sum(SUM_ARGUMENTS, global const real *x) {
  SUM(i, x[i]);
}

kernel void vector_dot(SUM_ARGUMENTS, global const real *x, global const real *y) {
  SUM(i, x[i] * y[i]);
}

kernel void vector_range(SUM_ARGUMENTS, global const real *x) {
  real least = INFINITY, greatest = -INFINITY;
  MAP(i) {
    least = x[i] < least ? x[i] : least;
    greatest = x[i] > greatest ? x[i] : greatest;
  }
  partials[2 * get_global_id(0)] = least;
  partials[2 * get_global_id(0) + 1] = greatest;
}
