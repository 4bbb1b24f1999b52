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
  g_clear_pointer(&cutting->counts, mi_counts_unref);
  mi_scan_unref(cutting->scan);
  g_clear_pointer(&cutting->other, mi_counts_unref);
  g_clear_pointer(&cutting->volume, mi_volume_unref);
  mi_data_picture_clear(&cutting->picture);
  g_free(cutting);
}

// Without counts, the Michelogram too comes from the scan's sinogram.
static void cut_planes(GTask *task, MiCompute *compute) {
  Cutting *cutting = g_task_get_task_data(task);
  MiDataPicture *picture = &cutting->picture;
  const MiPetScan *scan = mi_pet_scan(cutting->scan);
  MiTask link = {g_task_get_cancellable(task)};
  GError *error = NULL;
  picture->planes = mi_scan_plane_layout(scan);
  picture->plane =
      cutting->slot == MI_JOB_SINOGRAM
          ? mi_scan_cut_planes(scan, picture->shown, picture->view.rings, compute, &link, &error)
          : mi_planes_michelogram(scan->sinogram);
  if (picture->plane)
    picture->look = mi_view_look(&picture->view, picture->plane);
  if (picture->plane && cutting->counts && cutting->counts->tof && !picture->spectrum) {
    g_autoptr(MiLayout) layout = mi_layout_new(cutting->counts->binning, MI_AS_PHYSICAL);
    picture->spectrum =
        mi_cut_tof_spectrum(&(MiCut){picture->view, layout, cutting->counts}, &link, &error);
  }
  mi_inspection_end(task, error);
}

static void cut_planes_in_thread(GTask *task, gpointer source, gpointer data,
                                 GCancellable *cancellable) {
  cut_planes(task, NULL);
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
  if (before->shown != now->shown)
    mi_shading_set_automatic(shading, TRUE);
  gboolean compared = now->view.comparison != MI_COMPARE_NOTHING;
  if (before->view.comparison == now->view.comparison &&
      (!compared || before->view.measure == now->view.measure))
    return;
  mi_shading_set_map(shading, now->look.map);
  mi_shading_set_centre(shading, (now->look.low + now->look.high) / 2);
  mi_shading_set_automatic(shading, TRUE);
}

static gboolean same_cells(const MiDataPicture *a, const MiDataPicture *b) {
  return a->plane && b->plane && a->layout == b->layout && a->plane->width == b->plane->width &&
         a->plane->height == b->plane->height;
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
  if (shown == &self->sinogram && !same_cells(shown, &cutting->picture))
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

// Sums over many rings, and whatever a sinogram cannot tell, come from the counts.
gboolean mi_inspection_shows_planes(MiInspection *self) {
  const MiView *view = &self->view;
  if (!self->counts || self->shown != MI_SHOW_PROMPTS)
    return mi_inspection_get_rings(self) != NULL;
  return mi_inspection_get_planes(self) &&
         (view->rings.kind == MI_RINGS_PAIR || view->rings.kind == MI_RINGS_SEGMENT) &&
         view->comparison == MI_COMPARE_NOTHING && view->tof.low == view->tof.high &&
         mi_arrangement_equal(view->arrangement, MI_AS_PHYSICAL);
}

static void start_cut(MiInspection *self, MiInspectionJob slot) {
  gboolean sinogram = slot == MI_JOB_SINOGRAM;
  gboolean planes = sinogram ? mi_inspection_shows_planes(self) : !self->counts;
  const MiDataPicture *shown = &self->sinogram;
  Cutting *cutting = g_new(Cutting, 1);
  *cutting = (Cutting){slot,
                       self->counts ? mi_counts_ref(self->counts) : NULL,
                       self->other ? mi_counts_ref(self->other) : NULL,
                       self->other_factor,
                       mi_scan_ref(self->scan),
                       .picture = {self->view, self->shown}};
  if (!planes && shown->layout &&
      mi_arrangement_equal(shown->view.arrangement, self->view.arrangement)) {
    cutting->picture.layout = mi_layout_ref(shown->layout);
    if (shown->spectrum && same_rings(shown->view.rings, self->view.rings))
      cutting->picture.spectrum = mi_plot_ref(shown->spectrum);
  }
  g_autoptr(GTask) task = mi_inspection_begin(self, slot, cutting, cutting_free, on_cut);
  MiWorker *worker = mi_document_get_worker(self->document);
  if (planes && sinogram && mi_scan_needs_device_for(mi_pet_scan(self->scan), self->shown)) {
    mi_worker_submit(worker, MI_WORK_LONG, task, cut_planes);
  } else if (self->view.comparison == MI_COMPARE_MODEL) {
    cutting->volume = mi_volume_ref(mi_document_get_volume(self->document));
    mi_worker_submit(worker, MI_WORK_LONG, task, cut_on_worker);
  } else {
    g_task_run_in_thread(task, planes ? cut_planes_in_thread : cut_in_thread);
  }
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
  if (mi_inspection_get_rings(self) && !self->obstacle) {
    start_cut(self, MI_JOB_SINOGRAM);
    if (michelogram_too)
      start_cut(self, MI_JOB_MICHELOGRAM);
  } else {
    mi_inspection_clear_pictures(self);
  }
}

void mi_inspection_clear_pictures(MiInspection *self) {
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

static MiRings within_scanner(MiRings rings, int last, int reach) {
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
  const MiScannerLayout *layout = mi_inspection_get_rings(self);
  const MiSinogramLayout *planes = mi_inspection_get_planes(self);
  if (!layout)
    return;
  view.rings = within_scanner(
      view.rings, layout->rings - 1,
      MIN(layout->max_ring_difference, planes ? planes->max_ring_difference : G_MAXINT));
  if (!self->counts || !mi_comparison_applies(view.comparison, self->counts))
    view.comparison = MI_COMPARE_NOTHING;
  if (!self->counts || !self->counts->tof || view.comparison == MI_COMPARE_MODEL ||
      (view.comparison == MI_COMPARE_FILE && self->other && !self->other->tof))
    view.tof = (MiTofWindow){0};
  MiView before = self->view;
  self->view = view;
  if (view.comparison != MI_COMPARE_NOTHING || view.tof.low != view.tof.high)
    self->shown = MI_SHOW_PROMPTS;
  gboolean rings_at_most = mi_arrangement_equal(before.arrangement, view.arrangement) &&
                           before.tof.low == view.tof.low && before.tof.high == view.tof.high &&
                           before.comparison == view.comparison && before.measure == view.measure;
  if (!rings_at_most || !same_rings(before.rings, view.rings))
    cut_pictures(self, !rings_at_most);
  g_signal_emit_by_name(self, "view-changed");
}

void mi_inspection_set_shown(MiInspection *self, MiShown shown) {
  const MiScannerLayout *layout = mi_inspection_get_rings(self);
  if (!layout || shown == self->shown || !mi_scan_can_show(mi_pet_scan(self->scan), shown))
    return;
  self->shown = shown;
  self->view.comparison = MI_COMPARE_NOTHING;
  self->view.tof = (MiTofWindow){0};
  // Computing every plane takes as long as a projection of the whole image.
  if (shown >= MI_SHOW_ATTENUATION && self->view.rings.kind == MI_RINGS_ALL)
    self->view.rings = (MiRings){MI_RINGS_SEGMENT, 0};
  mi_inspection_recut(self);
  g_signal_emit_by_name(self, "view-changed");
}

void mi_inspection_show_finding(MiInspection *self, const MiFinding *finding) {
  mi_inspection_set_shown(self, MI_SHOW_PROMPTS);
  MiView view = finding->view;
  view.measure = self->view.measure;
  mi_inspection_set_view(self, view);
  mi_inspection_pick(self, finding->kind != MI_FINDING_STRUCTURAL ? finding->detectors : NULL);
}
