// Whatever a file tells about a CT scan: projections, geometry, or both.
#pragma once

#include "ct/frames.h"
#include "ct/orbit.h"
#include "io/format.h"

typedef enum {
  MI_VALUES_INTENSITIES,
  MI_VALUES_LINE_INTEGRALS,
  MI_VALUES_UNKNOWN,
} MiCtValues;

// The parts of a scan in an HDF5 file.
typedef enum {
  MI_DATASET_IMAGES,
  MI_DATASET_ANGLES,
  MI_DATASET_KEYS,
  MI_N_DATASETS,
} MiCtDataset;

// Never changed once read. Pointers are NULL, and numbers 0, where the file says nothing.
typedef struct {
  char *path;
  MiFrames *projections, *flats, *darks;
  char *no_projections; // a sentence on where they were looked for, if the file only names them
  MiCtValues values;
  double air;

  // Matrices, which know no detector size. With `cameras_in_mm` they give millimetres, not pixels.
  MiCtGeometry *cameras;
  gboolean cameras_in_mm;
  // Or parts of an orbit. Its `angles` point into `angles`.
  MiOrbit orbit;
  MiArray *angles;
  gboolean states_beam, states_axis;
  gboolean states_sense; // otherwise `orbit.clockwise` is only what is usual

  char *datasets[MI_N_DATASETS]; // those that were used
  MiFacts *facts;                // what else is worth telling
} MiCtFile;

// `datasets` chooses among those of an HDF5 file; it, or any entry, may be NULL.
MiCtFile *mi_ct_file_read(const char *path, const char *const *datasets, const MiTask *task,
                          GError **error);
MiCtFile *mi_ct_file_ref(MiCtFile *file);
void mi_ct_file_unref(MiCtFile *file);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MiCtFile, mi_ct_file_unref)

// The mean of the flat or dark fields in a file or folder, as float32 [row][column].
MiArray *mi_ct_read_field(const char *path, gboolean dark, const MiTask *task, GError **error);

// A list of angles in degrees, as float64 radians: a .npy array, or text with one row of numbers,
// one number a line, or a view's number and its angle on each line.
MiArray *mi_ct_read_angles(const char *path, GError **error);

// Camera matrices as DEN (.den, .matrices) or .npy.
gboolean mi_ct_write_geometry(const char *path, const MiCtGeometry *geometry, GError **error);
// float32 [view][row][column] as DEN, .npy or TIFF.
gboolean mi_ct_write_projections(const char *path, const MiArray *projections, GError **error);
// Fails, before any long work, on a name that mi_ct_write_projections() would refuse.
gboolean mi_ct_check_projections_name(const char *path, GError **error);

// Beam, views, angles, distances and focal lengths.
void mi_facts_add_ct_geometry(MiFacts *facts, const MiCtGeometry *geometry);
