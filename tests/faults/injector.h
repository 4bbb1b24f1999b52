// A library that makes things fail from outside the product. Linked or preloaded, it stands before
// the C library and GLib; named in $OPENCL_LAYERS, it stands before the driver.
#pragma once

#include <glib.h>

// What counts as an occasion for each fault, and what happens at the chosen one.
typedef enum {
  MI_INJECT_NOTHING,
  MI_INJECT_FULL_DISK,     // a file is begun: half of the write fits, and nothing after it
  MI_INJECT_KILL,          // likewise, and SIGKILL follows
  MI_INJECT_FAILED_SYNC,   // a file is synced, which is when a network's full disk shows
  MI_INJECT_FAILED_RENAME, // a file is put in place
  MI_INJECT_HOST_MEMORY,   // GLib is asked for MI_LARGE_BLOCK bytes or more
  MI_INJECT_FULL_HOST,     // likewise, and it gets no such block after it
  MI_INJECT_DEVICE_MEMORY, // a buffer is made
  MI_INJECT_FULL_DEVICE,   // likewise, and none can be made after it
  MI_INJECT_FAILED_BUILD,  // a program is built
  MI_INJECT_FAILED_LAUNCH, // a kernel is launched
  MI_INJECT_LOST_DEVICE,   // likewise, and every queue made so far is dead for good
} MiInjection;

#define MI_LARGE_BLOCK (1 << 20)
#define MI_INJECTED_BUILD_LOG "error: the compiler has a bad day"
// Only files in a folder of this name suffer.
#define MI_FAULTY_FOLDER "bad-disk"

// For another process: the first three members of its MiInjector, as numbers with spaces between.
#define MI_INJECTOR_VARIABLE "MICHELO_TEST_INJECT"
// Which writes this to its standard error when the fault strikes.
#define MI_INJECTOR_STRUCK "[the fault strikes]\n"

typedef struct {
  _Atomic int injection;     // MiInjection
  _Atomic int occasion;      // at which it strikes, from 1. It counts down
  _Atomic int plain_folders; // they offer neither unnamed files nor exchanges, as on NFS
  _Atomic int has_struck;
  _Atomic guint64 latest_file;  // the inode last written to
  _Atomic int refuses_contexts; // a lost device has not come back
  _Atomic int contexts_made;
  _Atomic int live_objects; // contexts, queues, programs, kernels and buffers
} MiInjector;

extern MiInjector mi_injector;

// Arms a fault in this process.
void mi_inject(MiInjection injection, int occasion);
// Counts an occasion for `injection`, and tells whether it is the chosen one.
gboolean mi_injector_strikes(MiInjection injection);
// Likewise for a fault that lasts: whether the chosen occasion has come or gone.
gboolean mi_injector_has_struck(MiInjection injection);
