// The view that is asked for, and the jobs that cut its pictures.
#include "app/pet/inspection-private.h"

typedef struct {
  MiInspectionJob slot;
  MiCounts *counts, *other;
  double other_factor;
  MiScan *scan;
  MiVolume *volume; // for a comparison with the model
  MiDataPicture picture;
} Cutting;

void mi_data_picture_clear(MiDataPicture *picture) {
  g_clear_pointer(&picture->layout, mi_layout_unref);
  g_clear_pointer(&picture->plane, mi_plane_unref);
  g_clear_pointer(&picture->plain, mi_plane_unref);
  g_clear_pointer(&picture->spectrum, mi_plot_unref);
}

static void cutting_free(gpointer data) {
  Cutting *cutting = data;
  mi_counts_unref(cutting->counts);
  mi_scan_unref(cutting->scan);
  g_clear_pointer(&cutting->other, mi_counts_unref);
  g_clear_pointer(&cutting->volume, mi_volume_unref);
  mi_data_picture_clear(&cutting->picture);
  g_free(cutting);
}

static void cut_against(GTask *task, const MiCounts *other) {
  Cutting *cutting = g_task_get_task_data(task);
  MiDataPicture *picture = &cutting->picture;
  if (!picture->layout)
    picture->layout = mi_layout_new(cutting->counts->binning, picture->view.arrangement);
  MiCut cut = {picture->view, picture->layout, cutting->counts, other, cutting->other_factor};
  MiTask link = {g_task_get_cancellable(task)};
  GError *error = NULL;
  gboolean sinogram = cutting->slot == MI_JOB_SINOGRAM;
  picture->plane =
      (sinogram ? mi_cut_sinogram : mi_cut_michelogram)(&cut, &picture->plain, &link, &error);
  if (picture->plane)
    picture->look = mi_view_look(&picture->view, picture->plane);
  if (picture->plane && sinogram && cutting->counts->tof && !picture->spectrum)
    picture->spectrum = mi_cut_tof_spectrum(&cut, &link, &error);
  mi_inspection_end(task, error);
}

static void cut_in_thread(GTask *task, gpointer source, gpointer data, GCancellable *cancellable) {
  cut_against(task, ((Cutting *)data)->other);
}

static void cut_on_worker(GTask *task, MiCompute *compute) {
  Cutting *cutting = g_task_get_task_data(task);
  g_autoptr(MiExpectation) expectation =
      mi_expectation_new(mi_pet_scan(cutting->scan), cutting->volume, compute);
  cut_against(task, expectation->counts);
}

// A comparison has its own colours and window.
static void adapt_shading(MiShading *shading, const MiDataPicture *before,
                          const MiDataPicture *now) {
  gboolean compared = now->view.comparison != MI_COMPARE_NOTHING;
  if (before->view.comparison == now->view.comparison &&
      (!compared || before->view.measure == now->view.measure))
    return;
  mi_shading_set_map(shading, now->look.map);
  mi_shading_set_centre(shading, (now->look.low + now->look.high) / 2);
  mi_shading_set_automatic(shading, TRUE);
}

static void on_cut(MiInspection *self, gpointer job, const GError *error) {
  Cutting *cutting = job;
  MiDataPicture *shown = cutting->slot == MI_JOB_SINOGRAM ? &self->sinogram : &self->michelogram;
  if (error) {
    mi_document_report(self->document, error);
    mi_data_picture_clear(&cutting->picture);
  } else if (shown == &self->sinogram) {
    adapt_shading(self->shading, shown, &cutting->picture);
  }
  if (shown == &self->sinogram && shown->layout != cutting->picture.layout)
    self->pinned = -1;
  mi_data_picture_clear(shown);
  *shown = cutting->picture;
  cutting->picture = (MiDataPicture){0};
  mi_inspection_update_picks(self);
  g_signal_emit_by_name(self, "pictures-changed");
}

static gboolean same_rings(MiRings a, MiRings b) {
  return a.kind == b.kind && a.first == b.first && a.second == b.second;
}

static void start_cut(MiInspection *self, MiInspectionJob slot) {
  const MiDataPicture *shown = &self->sinogram;
  Cutting *cutting = g_new(Cutting, 1);
  *cutting = (Cutting){slot,
                       mi_counts_ref(self->counts),
                       self->other ? mi_counts_ref(self->other) : NULL,
                       self->other_factor,
                       mi_scan_ref(self->scan),
                       .picture.view = self->view};
  if (shown->layout && mi_arrangement_equal(shown->view.arrangement, self->view.arrangement)) {
    cutting->picture.layout = mi_layout_ref(shown->layout);
    if (shown->spectrum && same_rings(shown->view.rings, self->view.rings))
      cutting->picture.spectrum = mi_plot_ref(shown->spectrum);
  }
  g_autoptr(GTask) task = mi_inspection_begin(self, slot, cutting, cutting_free, on_cut);
  if (self->view.comparison != MI_COMPARE_MODEL) {
    g_task_run_in_thread(task, cut_in_thread);
    return;
  }
  cutting->volume = mi_volume_ref(mi_document_get_volume(self->document));
  mi_worker_submit(mi_document_get_worker(self->document), MI_WORK_LONG, task, cut_on_worker);
}

static const char *find_obstacle(MiInspection *self) {
  if (self->view.comparison == MI_COMPARE_MODEL && !mi_document_get_volume(self->document))
    return _("Reconstruct or open an image, to compare the data with it.");
  if (self->view.comparison == MI_COMPARE_FILE && !self->other)
    return _("Reading the other file…");
  return NULL;
}

static void cut_pictures(MiInspection *self, gboolean michelogram_too) {
  self->obstacle = self->counts ? find_obstacle(self) : NULL;
  if (self->counts && !self->obstacle) {
    start_cut(self, MI_JOB_SINOGRAM);
    if (michelogram_too)
      start_cut(self, MI_JOB_MICHELOGRAM);
    return;
  }
  mi_inspection_cancel(self, MI_JOB_SINOGRAM);
  mi_inspection_cancel(self, MI_JOB_MICHELOGRAM);
  mi_data_picture_clear(&self->sinogram);
  mi_data_picture_clear(&self->michelogram);
  mi_inspection_pin(self, -1);
  g_signal_emit_by_name(self, "pictures-changed");
}

void mi_inspection_recut(MiInspection *self) {
  cut_pictures(self, TRUE);
}

static MiRings within_scanner(MiRings rings, const MiScannerLayout *layout) {
  int last = layout->rings - 1, reach = layout->max_ring_difference;
  int first = CLAMP(rings.first, 0, last);
  switch (rings.kind) {
  case MI_RINGS_SEGMENT:
    return (MiRings){rings.kind, CLAMP(rings.first, -reach, reach)};
  case MI_RINGS_PAIR:
    return (MiRings){rings.kind, first,
                     CLAMP(rings.second, MAX(first - reach, 0), MIN(first + reach, last))};
  case MI_RINGS_TOUCHING:
    return (MiRings){rings.kind, first, CLAMP(rings.second, first, last)};
  default:
    return (MiRings){MI_RINGS_ALL};
  }
}

void mi_inspection_set_view(MiInspection *self, MiView view) {
  if (!self->counts)
    return;
  view.rings = within_scanner(view.rings, &self->counts->binning->scanner->layout);
  if (!mi_comparison_applies(view.comparison, self->counts))
    view.comparison = MI_COMPARE_NOTHING;
  if (!self->counts->tof || view.comparison == MI_COMPARE_MODEL ||
      (view.comparison == MI_COMPARE_FILE && self->other && !self->other->tof))
    view.tof = (MiTofWindow){0};
  MiView before = self->view;
  self->view = view;
  gboolean rings_at_most = mi_arrangement_equal(before.arrangement, view.arrangement) &&
                           before.tof.low == view.tof.low && before.tof.high == view.tof.high &&
                           before.comparison == view.comparison && before.measure == view.measure;
  if (!rings_at_most || !same_rings(before.rings, view.rings))
    cut_pictures(self, !rings_at_most);
  g_signal_emit_by_name(self, "view-changed");
}

void mi_inspection_show_finding(MiInspection *self, const MiFinding *finding) {
  MiView view = finding->view;
  view.measure = self->view.measure;
  mi_inspection_set_view(self, view);
  mi_inspection_pick(self, finding->kind != MI_FINDING_STRUCTURAL ? finding->detectors : NULL);
}
