// For a function that takes the place of a library's.
#pragma once

#include <dlfcn.h>

// The library's own.
#define MI_REAL(name) \
  ({ \
    static __typeof__(name) *real; \
    __typeof__(name) *found = __atomic_load_n(&real, __ATOMIC_RELAXED); \
    if (!found) \
      __atomic_store_n(&real, found = dlsym(RTLD_NEXT, #name), __ATOMIC_RELAXED); \
    found; \
  })
