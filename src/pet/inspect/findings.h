// What is odd about a set of counts, and whether the hardware is to blame. docs/inspect.md gives
// the method.
#pragma once

#include "pet/inspect/view.h"

typedef enum {
  MI_FINDING_DEAD,
  MI_FINDING_WEAK,
  MI_FINDING_HOT,
  MI_FINDING_SWAPPED,    // two blocks in each other's place, or one block back to front
  MI_FINDING_STRUCTURAL, // explained by the format, the geometry or the object; no fault
} MiFindingKind;

typedef enum {
  MI_PART_NONE,
  MI_PART_CRYSTAL,
  MI_PART_BLOCK,
  MI_PART_RING,
} MiPart;

typedef struct {
  MiFindingKind kind;
  MiPart part;
  GArray *detectors;     // of guint32 ids, ascending; may be empty
  char *title, *message; // plain text
  double efficiency;     // relative to the neighbours; NAN where that is not the point
  double z;              // the evidence in standard deviations; NAN for structure
  gboolean to_mask;      // a fault, or gaps that the scanner lacks
  MiView view;           // the picture that shows it
} MiFinding;

// Not changed once made.
typedef struct {
  MiScanner *scanner;
  GPtrArray *list; // of MiFinding, the most serious first
  guint n_faults;  // the faults come before the structure
  // By id:
  float *fan_sums;
  float *relative; // the fan sum over what a sound detector would have; NAN where that is nothing
  guint8 *faulty;
  double typical_counts; // the median fan sum, in counts
  double least_loss;     // the smallest loss of efficiency that would be found in such a crystal
} MiFindings;

MiFindings *mi_findings_new(const MiCounts *counts, const MiTask *task, GError **error);
MiFindings *mi_findings_ref(MiFindings *findings);
void mi_findings_unref(MiFindings *findings);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MiFindings, mi_findings_unref)

// For scripts: "dead", "crystal". MI_PART_NONE has no name.
const char *mi_finding_kind_name(MiFindingKind kind);
const char *mi_part_name(MiPart part);

// "2 faults, in 49 detectors"
char *mi_findings_verdict(const MiFindings *findings);
// A sentence on what the counts are enough to show.
char *mi_findings_reach(const MiFindings *findings);

// Its place, its counts, and how they compare with its neighbours'.
char *mi_findings_describe_detector(const MiFindings *findings, guint32 id);

// The ids of all findings that are to be masked, ascending.
GArray *mi_findings_to_mask(const MiFindings *findings);

// The map of fan sums, or of `relative`, with the colours that suit it.
MiPlane *mi_findings_map(const MiFindings *findings, gboolean relative, int layer, MiLook *look);
char *mi_findings_map_title(const MiFindings *findings, gboolean relative, int layer);

// "5,17,100-131", for ascending ids.
char *mi_ids_describe(const GArray *list);
