// Events with free coordinates, from the columns of any kind of file.
#pragma once

#include "base/array.h"
#include "io/pet/column-names.h"
#include "io/pet/data-formats.h"

typedef struct {
  const char *const *names; // ends with NULL
  // One value for each event. Only the columns that are needed are read.
  MiArray *(*read)(gconstpointer file, guint column, GError **error);
  gconstpointer file;
} MiColumns;

// Such a `read`, where the file is an MiArray with two axes.
MiArray *mi_read_array_column(gconstpointer file, guint column, GError **error);

MiEvents *mi_events_from_columns(const MiColumns *columns, const MiPetSource *source,
                                 GError **error);

// 6 columns are two places, 8 add the time after each, and 9 the background.
static inline gboolean mi_is_event_width(gsize columns) {
  return columns == 6 || columns == 8 || columns == 9;
}

// `table` has one row for each event. Without `names`, its width says what the columns are.
MiEvents *mi_events_from_table(const MiArray *table, const char *const *names,
                               const MiPetSource *source, GError **error);
// The inverse, in float32, with the first hit's time as t1 − t2 and the second's as 0. `names`
// receives the columns' names, for g_strfreev().
MiArray *mi_events_to_table(const MiPetData *data, GStrv *names, GError **error);
