#include "io/pet/coordinates.h"

#include <math.h>

// The columns of a table without names, by whether it is cylindrical and its width.
static const char *const unnamed[2][10] = {
    {[6] = "x1 y1 z1 x2 y2 z2",
     [8] = "x1 y1 z1 t1 x2 y2 z2 t2",
     [9] = "x1 y1 z1 t1 x2 y2 z2 t2 background"},
    {[6] = "r1 phi1 z1 r2 phi2 z2",
     [8] = "r1 phi1 z1 t1 r2 phi2 z2 t2",
     [9] = "r1 phi1 z1 t1 r2 phi2 z2 t2 background"},
};

typedef struct {
  const MiColumns *columns;
  const char *path;
  MiColumnRoles roles;
  MiArray *values[MI_N_COLUMN_ROLES][2];
  GString *used; // the names of those
  gsize count;
} Reading;

static void clear_reading(Reading *reading) {
  for (int role = 0; role < MI_N_COLUMN_ROLES; role++)
    for (int hit = 0; hit < 2; hit++)
      g_clear_pointer(&reading->values[role][hit], mi_array_unref);
  g_string_free(reading->used, TRUE);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Reading, clear_reading)

static gboolean has(const Reading *reading, int role, int hit) {
  return reading->roles.of[role][hit].index >= 0;
}

static double value_of(const Reading *reading, int role, int hit, gsize event) {
  return mi_array_get(reading->values[role][hit], event) * reading->roles.of[role][hit].scale;
}

static gboolean load(Reading *reading, int role, int hit, GError **error) {
  static const char *const role_names[] = {"x", "y", "z", "t", "r", "phi"};
  const MiColumn *column = &reading->roles.of[role][hit];
  if (!has(reading, role, hit))
    return mi_fail(error, MI_ERROR_FORMAT,
                   _("“%s” lacks the column “%s%d”. Each of the two hits needs x, y, z or r, phi, "
                     "z, and for time of flight also t."),
                   reading->path, role_names[role], hit + 1);
  const char *name = reading->columns->names[column->index];
  if (isnan(column->scale))
    return mi_fail(error, MI_ERROR_FORMAT,
                   _("The column “%s” of “%s” has an unknown unit. Use mm, cm or m; ps, ns or s; "
                     "rad or deg."),
                   name, reading->path);
  const MiArray *values = reading->values[role][hit] =
      reading->columns->read(reading->columns->file, column->index, error);
  if (!values)
    return FALSE;
  if (reading->used->len > 0 && values->count != reading->count)
    return mi_fail(error, MI_ERROR_FORMAT,
                   _("The column “%s” of “%s” has %zu values, but those before it have %zu."), name,
                   reading->path, values->count, reading->count);
  reading->count = values->count;
  g_string_append_printf(reading->used, "%s%s", reading->used->len ? ", " : "", name);
  for (gsize event = 0; event < values->count; event++) {
    double value = value_of(reading, role, hit, event);
    if (!(fabs(value) < G_MAXFLOAT / 2) || (role == MI_COLUMN_BACKGROUND && value < 0))
      return mi_fail(error, MI_ERROR_FORMAT,
                     _("Event %zu of “%s” has the impossible value %g for “%s”."), event,
                     reading->path, value, name);
  }
  return TRUE;
}

static gboolean load_all(Reading *reading, GError **error) {
  gboolean cylindrical = !has(reading, MI_X, 0) && has(reading, MI_COLUMN_ANGLE, 0);
  gboolean with_tof = has(reading, MI_COLUMN_TOF, 0);
  gboolean with_times =
      has(reading, MI_COLUMN_TIME, 1) || (!with_tof && has(reading, MI_COLUMN_TIME, 0));
  for (int hit = 0; hit < 2; hit++)
    if (!load(reading, cylindrical ? MI_COLUMN_RADIUS : MI_X, hit, error) ||
        !load(reading, cylindrical ? MI_COLUMN_ANGLE : MI_Y, hit, error) ||
        !load(reading, MI_Z, hit, error) ||
        (with_times && !load(reading, MI_COLUMN_TIME, hit, error)))
      return FALSE;
  return (with_times || !with_tof || load(reading, MI_COLUMN_TOF, 0, error)) &&
         (!has(reading, MI_COLUMN_BACKGROUND, 0) || load(reading, MI_COLUMN_BACKGROUND, 0, error));
}

static void fill_event(MiEvents *events, gsize event, const Reading *reading) {
  for (int hit = 0; hit < 2; hit++) {
    float *place = events->ends + 6 * event + (hit ? 3 : 0);
    for (int axis = 0; axis < 3; axis++)
      if (reading->values[axis][hit])
        place[axis] = (float)value_of(reading, axis, hit, event);
    if (reading->values[MI_COLUMN_ANGLE][hit]) {
      double radius = value_of(reading, MI_COLUMN_RADIUS, hit, event);
      double angle = value_of(reading, MI_COLUMN_ANGLE, hit, event);
      place[MI_X] = (float)(radius * cos(angle));
      place[MI_Y] = (float)(radius * sin(angle));
    }
  }
  // Clock times are too large for float32; their difference is not.
  if (reading->values[MI_COLUMN_TIME][0])
    events->tof[event] = (float)(value_of(reading, MI_COLUMN_TIME, 0, event) -
                                 value_of(reading, MI_COLUMN_TIME, 1, event));
  else if (events->tof)
    events->tof[event] = (float)value_of(reading, MI_COLUMN_TOF, 0, event);
  if (events->background)
    events->background[event] = (float)value_of(reading, MI_COLUMN_BACKGROUND, 0, event);
}

MiEvents *mi_events_from_columns(const MiColumns *columns, const MiPetSource *source,
                                 GError **error) {
  g_auto(Reading) reading = {columns, source->path, mi_column_roles(columns->names),
                             .used = g_string_new("")};
  if (!load_all(&reading, error))
    return NULL;
  if (reading.count == 0)
    return mi_fail_null(error, MI_ERROR_FORMAT, _("“%s” holds no event."), source->path);
  if (reading.roles.had_choice)
    mi_task_note(source->task, _("Of the columns in “%s”, these are used: %s."), source->path,
                 reading.used->str);
  gboolean timed = reading.values[MI_COLUMN_TIME][0] || reading.values[MI_COLUMN_TOF][0];
  MiEvents *events =
      mi_events_new(reading.count,
                    MI_EVENT_ENDS | (timed ? MI_EVENT_TOF : 0) |
                        (reading.values[MI_COLUMN_BACKGROUND][0] ? MI_EVENT_BACKGROUND : 0),
                    error);
  for (gsize event = 0; events && event < events->count; event++)
    fill_event(events, event, &reading);
  return events;
}

MiArray *mi_read_array_column(gconstpointer file, guint column, GError **error) {
  const MiArray *table = file;
  MiArray *values = mi_array_new(MI_FLOAT64, 1, table->shape, error);
  for (gsize row = 0; values && row < table->shape[0]; row++)
    ((double *)values->values)[row] = mi_array_get(table, row * table->shape[1] + column);
  return values;
}

// Read as x and y, such numbers would put every hit in a thin strip on one side of the scanner.
static gboolean looks_cylindrical(const MiArray *table) {
  gsize width = table->shape[1];
  for (gsize row = 0; row < table->shape[0]; row++)
    for (gsize first = row * width, hit = 0; hit < 2; hit++, first += width / 2)
      if (!(mi_array_get(table, first) > 0 && fabs(mi_array_get(table, first + 1)) <= 2.001 * G_PI))
        return FALSE;
  return TRUE;
}

MiEvents *mi_events_from_table(const MiArray *table, const char *const *names,
                               const MiPetSource *source, GError **error) {
  if (names)
    return mi_events_from_columns(&(MiColumns){names, mi_read_array_column, table}, source, error);
  if (!mi_is_event_width(table->shape[1]))
    return mi_fail_null(error, MI_ERROR_FORMAT,
                        _("“%s” has %zu columns. Events need 8 (x, y, z, t twice), 9 with a "
                          "background, 6 without times, or a header that names them."),
                        source->path, table->shape[1]);
  gboolean cylindrical = source->layout == MI_RECORD_CYLINDRICAL;
  if (!cylindrical && source->layout != MI_RECORD_CARTESIAN &&
      (cylindrical = looks_cylindrical(table)))
    mi_task_note(source->task,
                 _("The coordinates in “%s” are taken as r, φ, z. “--record-layout cartesian” "
                   "overrides this."),
                 source->path);
  g_auto(GStrv) implied = g_strsplit(unnamed[cylindrical][table->shape[1]], " ", -1);
  return mi_events_from_columns(
      &(MiColumns){(const char *const *)implied, mi_read_array_column, table}, source, error);
}

MiArray *mi_events_to_table(const MiPetData *data, GStrv *names, GError **error) {
  const MiEvents *events = data->events;
  g_autofree float *made = events->ends ? NULL : mi_events_line_ends(events, data->scanner, error);
  const float *ends = events->ends ? events->ends : made;
  gsize width = events->background ? 9 : events->tof ? 8 : 6;
  MiArray *table =
      ends ? mi_array_new(MI_FLOAT32, 2, (gsize[]){events->count, width}, error) : NULL;
  if (!table)
    return NULL;
  for (gsize event = 0; event < events->count; event++) {
    float *row = (float *)table->values + event * width;
    for (gsize i = 0; i < 6; i++)
      row[i / 3 * (width / 2) + i % 3] = ends[6 * event + i];
    if (events->tof)
      row[MI_COLUMN_TIME] = events->tof[event];
    if (events->background)
      row[width - 1] = events->background[event];
  }
  *names = g_strsplit(unnamed[FALSE][width], " ", -1);
  return table;
}
