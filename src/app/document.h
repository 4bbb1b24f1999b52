// The state that a window's views share: the study, its scan, the images, and what is pointed at.
// Views read it, change it, and follow its signals; they never talk to each other.
//
// Signals, all without arguments:
//   settings-changed   a setting was changed; the scan follows after a moment
//   scan-changed       mi_document_get_scan() gives another scan, or NULL
//   volume-changed     another volume is shown, or none
//   volume-updated     the forming volume has new values (after each subset, rate-limited)
//   results-changed    the list of results, or a result's kept iterations, changed
//   cursor-changed     the crosshair moved
//   lines-changed      other lines are highlighted
#pragma once

#include "render/renderer.h"
#include "study/result.h"
#include "study/scan.h"

#define MI_TYPE_DOCUMENT (mi_document_get_type())
G_DECLARE_FINAL_TYPE(MiDocument, mi_document, MI, DOCUMENT, GObject)

MiRenderer *mi_document_get_renderer(MiDocument *self);
MiWorker *mi_document_get_worker(MiDocument *self);

// The chosen settings. The scan's own copy also holds the automatic values.
const MiSettings *mi_document_get_settings(MiDocument *self);
// NULL goes back to the default.
void mi_document_set(MiDocument *self, const char *key, const char *text);
// The latest scan that loaded, or NULL.
MiScan *mi_document_get_scan(MiDocument *self);

// Starts as soon as the scan has caught up with the settings.
void mi_document_reconstruct(MiDocument *self);
gboolean mi_document_is_running(MiDocument *self);

// Of MiResult, oldest first: this window's runs, and the images that were opened.
const GPtrArray *mi_document_get_results(MiDocument *self);
// The one on show, or NULL.
MiResult *mi_document_get_result(MiDocument *self);
// `kept` indexes the result's kept iterations; -1 is its latest image.
void mi_document_show_result(MiDocument *self, MiResult *result, int kept);
void mi_document_remove_result(MiDocument *self, MiResult *result);
// The image on show, and its locally refined box. Either may be NULL.
MiVolume *mi_document_get_volume(MiDocument *self);
MiVolume *mi_document_get_detail(MiDocument *self);

// The crosshair, in scanner millimetres.
const double *mi_document_get_cursor(MiDocument *self);
void mi_document_set_cursor(MiDocument *self, const double position[3]);

// Lines that the Data view points at, for the slices and the Scanner view to draw. Each is x y z
// of its start, then of its end.
const double *mi_document_get_lines(MiDocument *self, guint *count);
void mi_document_set_lines(MiDocument *self, const double *ends, guint count);

// A toast, and an error bar that stays until dismissed. Both take plain text.
void mi_document_inform(MiDocument *self, const char *sentence);
void mi_document_report(MiDocument *self, const GError *error);

// Brackets a view's own background work, so that --screenshot and the tests wait for it.
void mi_document_hold(MiDocument *self);
void mi_document_release(MiDocument *self);
