#include "io/image/grid-json.h"

#define VERSION 1.2
// YRT-PET writes the version as a float32.
#define VERSION_TOLERANCE 1e-4
#define MAX_LENGTH 1e9

static const struct {
  const char *count, *voxel, *length, *offset, *old_offset;
} axis_keys[3] = {
    {"nx", "vx", "length_x", "off_x", "offset_x"},
    {"ny", "vy", "length_y", "off_y", "offset_y"},
    {"nz", "vz", "length_z", "off_z", "offset_z"},
};

static const char *spelling(const MiJsonReader *reader, const char *key, const char *other) {
  return !mi_json_member(reader, key) && mi_json_member(reader, other) ? other : key;
}

gboolean mi_grid_json_read(const char *path, MiGrid *grid, GError **error) {
  g_autoptr(json_t) root = mi_json_read(path, error);
  if (!root)
    return FALSE;
  MiJsonReader reader = {root, path};
  mi_json_get_number(&reader, spelling(&reader, "VERSION", "GCIMAGEPARAMS_FILE_VERSION"), 0,
                     VERSION + VERSION_TOLERANCE);
  for (int axis = 0; axis < 3; axis++) {
    grid->size[axis] = mi_json_get_integer(&reader, axis_keys[axis].count, 1, MI_GRID_MAX_SIZE);
    const char *key = spelling(&reader, axis_keys[axis].voxel, axis_keys[axis].length);
    grid->voxel[axis] = mi_json_get_number(&reader, key, 1 / MAX_LENGTH, MAX_LENGTH);
    if (key == axis_keys[axis].length)
      grid->voxel[axis] /= grid->size[axis];
    key = spelling(&reader, axis_keys[axis].offset, axis_keys[axis].old_offset);
    grid->centre[axis] = mi_json_member(&reader, key)
                             ? mi_json_get_number(&reader, key, -MAX_LENGTH, MAX_LENGTH)
                             : 0;
  }
  return mi_json_finish(&reader, error);
}

gboolean mi_grid_json_write(const char *path, const MiGrid *grid, GError **error) {
  g_autoptr(json_t) root = json_pack("{sf}", "VERSION", VERSION);
  for (int axis = 0; axis < 3; axis++) {
    json_object_set_new(root, axis_keys[axis].count, json_integer(grid->size[axis]));
    json_object_set_new(root, axis_keys[axis].voxel, json_real(grid->voxel[axis]));
    json_object_set_new(root, axis_keys[axis].offset, json_real(grid->centre[axis]));
  }
  return mi_json_write(path, root, error);
}

static gboolean recognise(const MiProbe *probe) {
  return mi_probe_has_json_key(probe, "nx") && !mi_probe_has_json_key(probe, "michelo");
}

static gboolean describe(const char *path, MiFacts *facts, const MiTask *task, GError **error) {
  MiGrid grid;
  if (!mi_grid_json_read(path, &grid, error))
    return FALSE;
  mi_facts_add_grid(facts, &grid);
  return TRUE;
}

const MiFormat mi_format_grid_json = {
    .name = "image-parameters",
    .title = N_("YRT-PET image parameters (JSON)"),
    .holds = MI_HOLDS_GRID,
    .recognise = recognise,
    .describe = describe,
};
