// A list of coincidences, as one array for each property. A sparse histogram is a list with weights
// and no times. A list can be read before its scanner is known.
#pragma once

#include "pet/histogram.h"

typedef enum {
  MI_EVENT_TIME = 1 << 0,
  MI_EVENT_PAIR = 1 << 1,
  MI_EVENT_ENDS = 1 << 2,
  MI_EVENT_DEPTHS = 1 << 3,
  MI_EVENT_TOF = 1 << 4,
  MI_EVENT_BACKGROUND = 1 << 5,
  MI_EVENT_WEIGHT = 1 << 6,
  MI_EVENT_LABEL = 1 << 7,
} MiEventFields;

// What a simulation knows about a prompt.
typedef enum {
  MI_LABEL_TRUE,
  MI_LABEL_SCATTER,
  MI_LABEL_RANDOM,
  MI_N_LABELS,
} MiEventLabel;

typedef struct MiEvents MiEvents;

// Not changed once shared. Absent arrays are NULL; there is either `pairs` or `ends`.
struct MiEvents {
  gsize count;
  guint32 *times;     // ms
  guint32 *pairs;     // two ids; (0, 0) is an event that was switched off
  float *ends;        // x y z of the first hit, then of the second
  guint8 *depths;     // two depths in the crystal, 0 to 255 from its inner face
  float *tof;         // t1 − t2 in ps, so positive towards the second end
  float *background;  // expected randoms (and scatter) on the event's line
  float *weights;     // instead of 1 each
  guint8 *labels;     // MiEventLabel
  MiEvents *delayeds; // from the delayed window, where the file has one; owned
  double duration;    // in seconds; 0 where unknown
};

// All zeros. Whoever fills it may lower `count`.
MiEvents *mi_events_new(gsize count, MiEventFields fields, GError **error);
MiEvents *mi_events_ref(MiEvents *events);
void mi_events_unref(MiEvents *events);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MiEvents, mi_events_unref)

MiEventFields mi_events_fields(const MiEvents *events);
// Copies the arrays that both have. The two may be the same list.
void mi_events_copy(MiEvents *target, gsize to, const MiEvents *source, gsize from, gsize count);
// Gives the arrays room for so many events. `count` stays, and new entries are not cleared.
gboolean mi_events_resize(MiEvents *events, gsize room, GError **error);
// The sum of the weights.
double mi_events_total(const MiEvents *events);

static inline float mi_events_weight(const MiEvents *events, gsize event) {
  return events->weights ? events->weights[event] : 1;
}

// Names the first event whose id the scanner lacks. `name` is the file that the error names.
// Everything below that takes a scanner or a binning needs `pairs` that have passed this check.
gboolean mi_events_check_fit(const MiEvents *events, const MiScanner *scanner, const char *name,
                             GError **error);
// The same for a list without its delayeds, which has `earlier` events before it in the file.
gboolean mi_events_check_ids(const MiEvents *list, gsize earlier, const MiScanner *scanner,
                             const char *name, GError **error);

// The events for which mi_binning_pair_usable() holds, in their order, and likewise the delayeds.
// A new reference to `events` where that is all of them.
MiEvents *mi_events_usable(MiEvents *events, const MiBinning *binning, GError **error);

// Six coordinates for each event, for g_free(): the detectors' centres, moved by `depths` if any.
float *mi_events_line_ends(const MiEvents *events, const MiScanner *scanner, GError **error);

// Returns the number of events that have no bin.
gsize mi_histogram_add_events(MiHistogram *histogram, const MiBinning *binning,
                              const MiEvents *events);
// `outside` (may be NULL) receives the number of events that have no bin.
MiHistogram *mi_events_to_histogram(const MiEvents *events, const MiBinning *binning,
                                    gsize *outside, GError **error);
// The bins that are not 0, as weighted events.
MiEvents *mi_events_from_histogram(const MiHistogram *histogram, const MiBinning *binning,
                                   GError **error);
