#include "vector.h"

kernel void vector_fill(MAP_ARGUMENTS, global float *out, float value) {
  MAP(i) out[i] = value;
}

kernel void vector_scale(MAP_ARGUMENTS, global float *out, float a, global const float *x) {
  MAP(i) out[i] = a * x[i];
}

kernel void vector_combine(MAP_ARGUMENTS, global float *out, float a, global const float *x,
                           float b, global const float *y) {
  MAP(i) out[i] = a * x[i] + b * y[i];
}

kernel void vector_multiply(MAP_ARGUMENTS, global float *out, global const float *x,
                            global const float *y) {
  MAP(i) out[i] = x[i] * y[i];
}

kernel void vector_divide(MAP_ARGUMENTS, global float *out, global const float *x,
                          global const float *y) {
  MAP(i) out[i] = y[i] != 0 ? x[i] / y[i] : 0;
}

kernel void vector_exp(MAP_ARGUMENTS, global float *out, float a, global const float *x) {
  MAP(i) out[i] = exp(a * x[i]);
}

kernel void vector_clamp(MAP_ARGUMENTS, global float *out, global const float *x, float low,
                         float high) {
  MAP(i) out[i] = x[i] < low ? low : x[i] > high ? high : x[i];
}

kernel void vector_gate(MAP_ARGUMENTS, global float *out, global const float *x,
                        global const float *gate, float threshold) {
  MAP(i) out[i] = gate[i] > threshold ? x[i] : 0;
}

kernel void vector_repeat(MAP_ARGUMENTS, global float *out, global const float *x, ulong times) {
  MAP(i) out[i] = x[i / times];
}

kernel void vector_sum(SUM_ARGUMENTS, global const float *x) {
  SUM(i, x[i]);
}

kernel void vector_dot(SUM_ARGUMENTS, global const float *x, global const float *y) {
  SUM(i, x[i] * y[i]);
}

kernel void vector_range(SUM_ARGUMENTS, global const float *x) {
  float least = INFINITY, greatest = -INFINITY;
  MAP(i) {
    least = x[i] < least ? x[i] : least;
    greatest = x[i] > greatest ? x[i] : greatest;
  }
  vstore2((float2)(least, greatest), get_global_id(0), partials);
}
