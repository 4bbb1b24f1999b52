// A study is a set of MiSettings. A scan is a study with its files read and checked against each
// other. What differs between PET and CT stands behind MiModality.
#pragma once

#include "base/input-files.h"
#include "io/format.h"
#include "solvers/solver.h"
#include "study/cache.h"

typedef struct MiModality MiModality;

// The first member of each modality's own struct. It is never changed once loaded, so any thread
// may read it.
typedef struct {
  const MiModality *modality;
  MiSettings *settings; // the chosen ones, and the values that followed from the data
  char *missing;        // a sentence on what a reconstruction still needs; NULL when it can start
  gboolean has_grid;
  MiGrid grid;
  const char *unit; // of the reconstructed values
  // Estimates of a reconstruction's peak, in bytes: of the whole program where it computes on the
  // processor, and of the device's buffers alone.
  guint64 memory, device_memory;
  MiImage *initial; // --initial and --anatomy, resampled to the grid; or NULL
  MiImage *anatomy;
  MiImage *truth; // of a simulated study: the phantom on the grid, in `unit`; otherwise NULL
  GArray *frames; // of MiTimeSpan, for a dynamic reconstruction; otherwise NULL
  MiFacts *facts; // for the sidebar and for --json
  // Sentences that concern a reconstruction alone, as opposed to notes on the files.
  GPtrArray *advice;
  MiInputFiles *inputs; // what mi_scan_load() read; NULL in a scan made from another
} MiScan;

// A ready-made study whose data are simulated on the spot.
typedef struct {
  const char *name;                // for --example
  const char *title, *description; // marked with N_()
  // Writes its files into `folder`, and fills `settings`.
  gboolean (*make)(const char *folder, MiSettings *settings, const MiTask *task, GError **error);
  const char *view; // the window's view that suits it; NULL for the image
} MiExample;

struct MiModality {
  MiChoice choice;
  MiNoise noise;
  gsize scan_size;
  const MiExample *examples; // ends with a NULL name

  // Appends the modality's own settings in the sidebar's order: those that matter for `scan`, or
  // all where it is NULL. The grid's, the solvers' and the device's are added by the study.
  void (*list_settings)(GPtrArray *list, const MiScan *scan);
  // The setting that a file opened without explanation should fill, or NULL where it has no use.
  const MiSetting *(*setting_for_file)(const char *path, MiHolds holds, const MiSettings *settings);

  // Reads whatever is given; inputs that are merely absent go to `missing`, and are no error. It
  // finds `modality`, `settings` and `facts` set, and has no device. It stores automatic values in
  // `settings`, --subsets among them, and calls mi_scan_choose_grid().
  gboolean (*load)(MiScan *scan, MiCache *cache, const MiTask *task, GError **error);
  void (*clear)(MiScan *scan);

  // Needed where `frames` is set: the scan of one frame, from mi_scan_new(). NULL without an error
  // stands for a frame with no events.
  MiScan *(*frame)(const MiScan *scan, guint index, const MiTask *task, GError **error);

  // These run where the context lives. The caller hands over its sticky failure.
  MiProblem *(*prepare)(const MiScan *scan, MiCompute *compute, const MiTask *task, GError **error);
  gboolean (*project)(const MiScan *scan, const MiImage *image, const char *output,
                      MiCompute *compute, const MiTask *task, GError **error);
  MiImage *(*backproject)(const MiScan *scan, MiCompute *compute, const MiTask *task,
                          GError **error);
  // See study/matrix/system.h. It borrows the scan and the context.
  struct MiSystem *(*system)(const MiScan *scan, int subset, MiCompute *compute, const MiTask *task,
                             GError **error);
  // Writes the scan's data or geometry in the format that the name of `output` asks for.
  gboolean (*convert)(const MiScan *scan, const char *output, const MiTask *task, GError **error);
};

extern const MiModality mi_modality_pet, mi_modality_ct;

// Settings that both modalities have. --data is listed by each modality, the rest by the study.
extern const MiSetting mi_setting_data, mi_setting_grid, mi_setting_size, mi_setting_voxel,
    mi_setting_centre, mi_setting_initial, mi_setting_post_filter, mi_setting_modality,
    mi_setting_device, mi_setting_max_memory, mi_setting_shape, mi_setting_atomics;

// With a copy of `settings`, empty facts, and nothing loaded.
MiScan *mi_scan_new(const MiModality *modality, const MiSettings *settings);
// `cache` may be NULL.
MiScan *mi_scan_load(const MiSettings *settings, MiCache *cache, const MiTask *task,
                     GError **error);
MiScan *mi_scan_ref(MiScan *scan);
void mi_scan_unref(MiScan *scan);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MiScan, mi_scan_unref)

// Notes each sentence of the scan's advice.
void mi_scan_give_advice(const MiScan *scan, const MiTask *task);

// The grid of --grid, --size, --voxel and --centre. What they leave open comes from `natural`, the
// grid that fits the scanner, which may be NULL; where only --size or --voxel is given, the other
// keeps its extent. Without enough to go on, its sizes are 0.
gboolean mi_study_choose_grid(const MiSettings *settings, const MiGrid *natural, MiGrid *chosen,
                              MiCache *cache, const MiTask *task, GError **error);
// Makes that the scan's grid, and stores it in the scan's settings; or leaves `has_grid` FALSE.
gboolean mi_scan_choose_grid(MiScan *scan, const MiGrid *natural, MiCache *cache,
                             const MiTask *task, GError **error);

// The image gives the grid, unless --grid or --size does.
void mi_study_suggest_grid_of(MiSettings *settings, const char *image_path);

// Stores a value that follows from the data, unless the user has chosen one.
void mi_scan_suggest(MiScan *scan, const MiSetting *setting, const char *text);
void mi_scan_suggest_number(MiScan *scan, const MiSetting *setting, double number);

// An image file through the cache, with its values checked to be finite. One without a geometry of
// its own (.npy, DEN) is placed on `grid`, whose sizes it must have; `grid` may be NULL.
MiImage *mi_study_read_image(const char *path, const MiGrid *grid, MiCache *cache,
                             const MiTask *task, GError **error);
// Likewise, on the grid that --grid, --size, --voxel and --centre describe; its own sizes serve
// where only --voxel is given. Without a voxel size, `grid_known` stays FALSE.
MiImage *mi_study_open_image(const char *path, const MiSettings *settings, MiCache *cache,
                             const MiTask *task, GError **error);
