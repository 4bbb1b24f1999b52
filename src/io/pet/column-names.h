// What the names of columns say about events with free coordinates: "x1", "a_reco_phi2",
// "t1 [ns]".
#pragma once

#include <glib.h>

// With x, y and z at MI_X, MI_Y and MI_Z.
typedef enum {
  MI_COLUMN_TIME = 3,
  MI_COLUMN_RADIUS,
  MI_COLUMN_ANGLE,
  MI_COLUMN_TOF,        // t1 − t2, of hit 0
  MI_COLUMN_BACKGROUND, // of hit 0
  MI_N_COLUMN_ROLES,
} MiColumnRole;

typedef struct {
  int index;    // -1 where there is no such column
  double scale; // to mm, ps or radians; NAN for an unknown unit
} MiColumn;

typedef struct {
  MiColumn of[MI_N_COLUMN_ROLES][2]; // by hit
  gboolean had_choice;               // some role had several columns
} MiColumnRoles;

// Measured values are preferred to a simulation's true ones, and a first threshold to later ones.
// `names` ends with NULL.
MiColumnRoles mi_column_roles(const char *const *names);
// Whether `names` can only be those of events, though some may be missing.
gboolean mi_columns_name_events(const char *const *names);
