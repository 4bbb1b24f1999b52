// What the PET Data and Scanner pages of one document share. The views read its members, change
// them through the functions below, and follow its signals. It works in the background, and the
// latest request wins.
//
// Signals, all without arguments:
//   data-changed       the scan, the counts, the findings or the status
//   view-changed       another view was asked for; its pictures follow
//   pictures-changed   a picture has arrived, or is gone
//   picks-changed      the picked detectors, the pinned cell or the sinusoid
//   pointer-changed    the line that is pointed at
#pragma once

#include "app/document.h"
#include "pet/inspect/cell.h"
#include "pet/inspect/findings.h"
#include "render/shading.h"
#include "study/inspect/shown.h"
#include "study/inspect/sources.h"

typedef enum {
  MI_JOB_SINOGRAM,
  MI_JOB_MICHELOGRAM,
  MI_JOB_COUNTS,
  MI_JOB_FINDINGS,
  MI_JOB_OTHER_FILE,
  MI_N_JOBS,
} MiInspectionJob;

typedef struct {
  MiView view; // what it was cut for
  MiShown shown;
  MiLayout *layout; // NULL where it shows planes, laid out as follows
  MiSinogramLayout planes;
  MiPlane *plane; // NULL while there is none
  MiPlane *plain; // the counts behind a comparison
  MiLook look;
  MiPlot *spectrum; // with a sinogram of data that have times of flight
} MiDataPicture;

#define MI_TYPE_INSPECTION (mi_inspection_get_type())
G_DECLARE_FINAL_TYPE(MiInspection, mi_inspection, MI, INSPECTION, GObject)

struct _MiInspection {
  GObject parent;
  MiDocument *document;
  MiScan *scan;
  MiCounts *counts;     // NULL until they are ready
  MiFindings *findings; // likewise
  char *status;         // a sentence on why either is missing

  char *other_path; // the file to compare with
  MiCounts *other;
  double other_factor;

  MiView view;
  MiShown shown;
  MiDataPicture sinogram, michelogram;
  const char *obstacle; // a sentence on why the view cannot be cut, or NULL
  MiShading *shading;   // the sinogram's; the Michelogram follows its map and scale

  GArray *picked;   // of guint32 detector ids
  gssize pinned;    // a cell of the sinogram, or -1
  guint8 *trace;    // flags for the sinogram's cells; may be NULL
  guint8 *sinusoid; // likewise
  gboolean follows_cursor;
  gboolean has_line; // pointed at, or else pinned
  MiCellLine line;

  GCancellable *jobs[MI_N_JOBS];
};

// The document's inspection. It is made if need be, and lasts at least as long as `page`.
MiInspection *mi_inspection_for_page(MiDocument *document, GtkWidget *page);
// NULL while there is none.
const MiScanner *mi_inspection_get_scanner(MiInspection *self);
// The scanner whose rings the view counts. NULL while there is nothing to show.
const MiScannerLayout *mi_inspection_get_rings(MiInspection *self);
// The planes of the study's sinogram, or NULL where it forms none.
const MiSinogramLayout *mi_inspection_get_planes(MiInspection *self);
gboolean mi_inspection_has_times(MiInspection *self);

// Calls `handler` (widget, inspection) now, and on `signal` for as long as the widget lives.
typedef void (*MiInspectionFunc)(GtkWidget *widget, MiInspection *inspection);
void mi_inspection_follow(MiInspection *self, const char *signal, GtkWidget *widget,
                          MiInspectionFunc handler);

// Reads the file, and then compares with it.
void mi_inspection_compare_with(MiInspection *self, const char *path);
// Adds what the findings blame to the study's masked detectors, and reconstructs.
void mi_inspection_mask_faults(MiInspection *self);

// Rings that the scanner lacks are replaced by the nearest that it has.
void mi_inspection_set_view(MiInspection *self, MiView view);
// Anything but the prompts is shown without a comparison.
void mi_inspection_set_shown(MiInspection *self, MiShown shown);
// Whether the view asks for planes of a sinogram, as opposed to sums of the histogram's bins.
gboolean mi_inspection_shows_planes(MiInspection *self);
void mi_inspection_show_finding(MiInspection *self, const MiFinding *finding);

// `ids` is copied; NULL picks none.
void mi_inspection_pick(MiInspection *self, const GArray *ids);
// The detector, or its block where it alone was picked already, or nothing where that was.
void mi_inspection_pick_detector(MiInspection *self, guint32 id);
// A cell of the sinogram, or -1.
void mi_inspection_point_at(MiInspection *self, gssize cell);
void mi_inspection_pin(MiInspection *self, gssize cell);
gboolean mi_inspection_has_picks(MiInspection *self);
void mi_inspection_clear_picks(MiInspection *self);
