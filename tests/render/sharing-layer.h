// An OpenCL layer that gives any device cl_khr_gl_sharing, and is stricter than a driver. It tests
// Michelo's side of the protocol, not any vendor's.
#pragma once

// Ways in which real drivers let a program down.
typedef enum {
  MI_FAULT_NONE,
  MI_FAULT_OTHER_DEVICE,   // OpenGL runs on another GPU
  MI_FAULT_CONTEXT,        // creating the context gives an undocumented error
  MI_FAULT_SILENT,         // every call succeeds, and nothing arrives
  MI_FAULT_NO_ONE_CHANNEL, // there are no CL_R images
  MI_FAULT_ACQUIRE,
} MiLayerFault;

// The layer exports one of these, under this name.
#define MI_LAYER_STATE "mi_layer_state"

typedef struct {
  MiLayerFault fault;
  const char *misuse; // the first one, or NULL
  int egl_contexts, glx_contexts;
  int imports, live_images;
  int channels; // of the latest import
  int deliveries;
} MiLayerState;
