// What the tests' OpenCL layers have in common. Each is a library with layer.c in it.
#pragma once

#include <CL/cl_layer.h>
#include <glib.h>

// The layer defines this. It gets the functions beneath it, and gives those that it replaces.
G_GNUC_INTERNAL const cl_icd_dispatch *mi_layer_start(const cl_icd_dispatch *target);

// Answers a clGet…Info() with `length` bytes.
G_GNUC_INTERNAL cl_int mi_layer_answer(const void *answer, size_t length, size_t room, void *value,
                                       size_t *size);
