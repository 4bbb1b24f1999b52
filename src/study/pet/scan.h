// A PET study with its files read. Where scan->modality is &mi_modality_pet, the scan is one of
// these. Anything that was not given is NULL.
#pragma once

#include "base/dynamic.h"
#include "io/pet/data.h"
#include "operators/pet/projector.h"
#include "pet/corrections/lines.h"
#include "pet/psf.h"
#include "study/scan.h"

// A correction, for every line of the scanner or with one value for each listed line.
typedef struct {
  MiLineValues *lines;
  MiArray *listed; // float32
  gboolean invert; // `listed` holds reciprocals, with 0 staying 0
} MiPetTerm;

static inline gboolean mi_pet_term_is_set(const MiPetTerm *term) {
  return term->lines || term->listed;
}

typedef enum {
  MI_CORRECT_RANDOMS = 1 << 0,
  MI_CORRECT_SCATTER = 1 << 1,
  MI_CORRECT_NORMALISATION = 1 << 2, // with gaps and masks
  MI_CORRECT_ATTENUATION = 1 << 3,
  MI_CORRECT_BACKGROUND = MI_CORRECT_RANDOMS | MI_CORRECT_SCATTER,
  MI_CORRECT_ALL = MI_CORRECT_BACKGROUND | MI_CORRECT_NORMALISATION | MI_CORRECT_ATTENUATION,
} MiCorrections;

// A file of PET data as it was read.
typedef struct {
  MiPetData *data;
  GPtrArray *settings; // of MiSetting, ending with NULL: those that decide how it is read
  double total;
  gboolean has_negatives, has_means; // in a sinogram
  MiSinogramLayout layout; // of a sinogram, or of events that stand for its bins; else all 0
} MiPetFile;

typedef struct {
  MiScan parent;
  gboolean compat; // --compat yrt-pet

  MiScanner *scanner; // with the user's masks
  MiBinning *binning; // set whenever `scanner` is

  // The data: a histogram, or listed lines. Where there is a scanner, they fit it.
  MiPetFile *file;
  MiHistogram *histogram; // summed over time of flight
  MiArray *tof_histogram; // float32 [ring pair][view][radial][TOF bin]
  MiEvents *events;       // as read, unusable ones included; --lors gives their `ends`
  MiArray *line_values;   // --lors with --data: float32 [line] or [line][TOF bin]
  double counts;
  MiTimeSpan span; // of the file's clock that the data cover; empty where unknown

  // Where these are set, the sinogram is what is reconstructed. It is read, or formed from the data
  // above, which stay as they are. A small sinogram file also fills `histogram`, with each bin
  // shared among its lines. Without data there may be a map alone.
  MiSinogram *sinogram; // in the map's layout, so never arc-corrected
  MiSinogramMap *map;
  MiSinogramLayout layout; // the map's, or the arc-corrected one in which sinograms are written

  MiPetModel model;
  MiTof tof;          // without its arrays
  gboolean tof_flip;  // the data's positive side is the first end, not the second
  double tof_window;  // in mm: the stretch over which a line's background is spread
  MiArray *tof_bins;  // these three are float32, one for each listed line
  MiArray *tof_fwhms; // in ps
  MiArray *tof_offsets;

  MiImage *attenuation;      // at 511 keV, and moved by --attenuation-shift
  double attenuation_per_mm; // of one unit of its values
  MiPetTerm acf, normalisation, randoms, scatter;
  MiLineValues *tails;        // to which the scatter is fitted
  MiCorrections precorrected; // those applied to the data, and not in the model
  double half_life;           // in s; 0 without decay correction
  double scale;               // multiplies the model: decay, a frame's length, 1 / global factor
  MiPsf *psf;
  MiImage *sensitivity;

  // Of MiSubset: what the first frame's problem leaves for the others. Only prepare() touches it.
  GArray *kept;
} MiPetScan;

// NULL where `scan` is NULL or of another modality.
static inline const MiPetScan *mi_pet_scan(const MiScan *scan) {
  return scan && scan->modality == &mi_modality_pet ? (const MiPetScan *)scan : NULL;
}

// Whether the lines of `events` are what is reconstructed.
static inline gboolean mi_pet_scan_is_listed(const MiPetScan *scan) {
  return scan->events && !scan->map;
}

// Whether the data list only what was detected, so that the sensitivity must come from elsewhere.
static inline gboolean mi_pet_scan_is_list_mode(const MiPetScan *scan) {
  return mi_pet_scan_is_listed(scan) && (!scan->line_values || scan->tof.kind == MI_TOF_BIN);
}

// Whether the scan's lines are those of its binning, as opposed to free coordinates.
static inline gboolean mi_pet_scan_has_ring_lines(const MiPetScan *scan) {
  return scan->binning && !(scan->events && scan->events->ends);
}

static inline gboolean mi_pet_scan_has_delayeds(const MiPetScan *scan) {
  return mi_pet_scan_has_ring_lines(scan) &&
         (scan->events ? scan->events->delayeds != NULL : scan->file && scan->file->data->delayeds);
}

static inline gboolean mi_pet_scan_has_labels(const MiPetScan *scan) {
  return mi_pet_scan_has_ring_lines(scan) &&
         (scan->events ? scan->events->labels != NULL
                       : scan->file && scan->file->data->labelled[MI_LABEL_SCATTER]);
}

// What the study's model expects of `image` (on `grid`), corrections included and summed over time
// of flight, in the given ring pairs of the scanner's histogram, or in all where `ring_pairs` is
// NULL. It is [ring pair in the order given][chord], for g_free(). Call it where the context lives;
// it hands over the context's failure.
float *mi_pet_scan_expect(const MiPetScan *scan, const MiGrid *grid, const MiBuffer *image,
                          const guint32 *ring_pairs, gsize n_ring_pairs, GError **error);

// What can be looked at bin by bin. The choices of mi_pet_quantity_setting.
typedef enum {
  MI_PET_PROMPTS,
  MI_PET_RANDOMS,       // expected counts
  MI_PET_SCATTER,       // likewise
  MI_PET_NORMALISATION, // the mean efficiency of a bin's lines
  MI_PET_ATTENUATION,   // the mean share of their photon pairs that survive
  MI_PET_CORRECTED,     // the prompts with every correction applied
  MI_PET_N_QUANTITIES,
} MiPetQuantity;

gboolean mi_pet_scan_has_quantity(const MiPetScan *scan, MiPetQuantity quantity);
// The quantity, summed over time of flight, in the given planes of `map` (any map of the scan's
// binning), or in all where `planes` is NULL. Without a map, planes are the histogram's ring pairs
// and cells its chords. It is [plane in the order given][cell], for g_free(). Call it where the
// context lives; it hands over the context's failure.
float *mi_pet_scan_quantity(const MiPetScan *scan, MiPetQuantity quantity, MiSinogramMap *map,
                            const guint32 *planes, gsize n_planes, MiCompute *compute,
                            GError **error);
