// Ring lines. On a CPU, Siddon's and Joseph's methods take a whole chord at a time. A GPU has a
// work-item for each line, and neighbouring ones read neighbouring slices.
#include "base/memory.h"
#include "compute/host.h"
#include "operators/pet/bounds.h"
#include "operators/pet/families.h"
#include "operators/pet/frame.h"
#include "operators/pet/tube.h"
#include "operators/plain/projector.h"
#include "operators/stream/projector.h"

typedef struct {
  MiPetFrame frame;
  MiPetSheetRoom sizes;
  MiBuffer *upright, *families, *members;
} Sheets;

static gboolean uses_sheets(MiPetTarget target, const MiPetModel *model) {
  return target.on_cpu && !mi_pet_is_tube(model);
}

static void launch_sheets(MiPetFrame *frame, const MiPetLaunch *launch) {
  Sheets *self = (Sheets *)frame;
  MI_LAUNCH(frame->kernel, launch->range, MI_PET_FRAME_ARGUMENTS(frame, launch),
            MI_STRUCT(self->sizes), MI_BUFFER(self->upright), MI_BUFFER(self->families),
            MI_INT(self->families->bytes / sizeof(MiPetFamily)), MI_BUFFER(self->members));
}

static void clear_sheets(MiPetBase *base) {
  Sheets *self = (Sheets *)base;
  mi_buffer_unref(self->upright);
  mi_buffer_unref(self->families);
  mi_buffer_unref(self->members);
  mi_pet_frame_clear(base);
}

// `floats` is 0 where they are too many to count.
static MiPetSheetRoom measure_room(const MiPetSetup *setup) {
  const int *size = setup->box.size;
  gsize rays = setup->rays, rows = mi_round_up(size[MI_Z] + 2, 8);
  // A ray has at most two stations in a plane, and the kernel writes ahead of both lists.
  gsize groups = mi_round_up(rays * (MAX(size[MI_X], size[MI_Y]) / 4 + 2) + 1, 8);
  gsize entries = rays * (3 * groups + rays * rows) + rows + 16;
  gsize floats = 8 * groups * (2 * rows + 6) + 9 * entries + 5 * (gsize)setup->max_blocks;
  return (MiPetSheetRoom){rows, groups, entries,
                          floats > G_MAXINT32 / 2 ? 0 : mi_round_up(floats, 16)};
}

static MiPetFrame *sheets_new(MiCompute *compute, const MiGrid *grid, const MiPetModel *model,
                              const MiTof *tof, gsize n_lines) {
  static const MiPetClass klass = {mi_pet_frame_run, clear_sheets};
  Sheets *self =
      mi_pet_frame_start(sizeof *self, &klass, compute, grid, model, tof, n_lines, FALSE);
  MiPetFrame *frame = &self->frame;
  self->sizes = measure_room(&frame->base.setup);
  if (self->sizes.floats == 0)
    mi_pet_fail_on_width(compute);
  frame->kernel = mi_pet_kernel(compute, "pet/rings.cl", "project_rings", model, tof);
  frame->launch = launch_sheets;
  frame->room_per_worker = sizeof(float) * self->sizes.floats;
  return frame;
}

static void take_chords(Sheets *self, const MiRingLines *lines, const MiPetKept *kept) {
  const MiPetSetup *setup = &self->frame.base.setup;
  MiCompute *compute = self->frame.base.parent.compute;
  double reach = setup->width[1] * (1 - 1.0 / setup->rays) / 2;
  g_auto(MiPetFamilies) found = mi_pet_find_families(lines, kept->ring_pairs, &setup->box, reach);
  self->upright = mi_buffer_new_from(compute, found.upright, lines->n_chords);
  self->families =
      mi_pet_upload(compute, found.families->data, found.families->len, sizeof(MiPetFamily));
  self->members = mi_pet_upload(compute, found.members, kept->ring_pairs->len, sizeof(MiPetMember));
  // At worst, every line of a chord is projected on its own.
  mi_pet_frame_divide(&self->frame, kept->chords->len, kept->ring_pairs->len);
}

static void take_lines(MiPetFrame *self, const GArray *kept_pairs) {
  self->kept_pairs =
      mi_pet_upload(self->base.parent.compute, kept_pairs->data, kept_pairs->len, sizeof(guint32));
  self->base.setup.n_kept_pairs = kept_pairs->len;
  mi_pet_frame_divide(self, self->base.n_kept, 1);
}

static void upload_rings(MiPetFrame *self, const MiRingLines *lines, const GArray *kept_chords) {
  MiCompute *compute = self->base.parent.compute;
  MiPetInput *input = &self->input;
  self->base.setup.ring_stride = lines->ring_stride;
  self->base.setup.n_ring_pairs = lines->n_ring_pairs;
  input->detectors =
      mi_pet_upload(compute, lines->detectors, lines->n_detectors, 3 * sizeof(float));
  input->pairs = mi_pet_upload(compute, lines->chords, lines->n_chords, 2 * sizeof(guint32));
  input->ring_pairs =
      mi_pet_upload(compute, lines->ring_pairs, lines->n_ring_pairs, 2 * sizeof(guint16));
  self->kept_chords = mi_pet_upload(compute, kept_chords->data, kept_chords->len, sizeof(guint32));
}

MiOperator *mi_pet_rings_new(MiCompute *compute, const MiGrid *grid, const MiPetModel *model,
                             const MiRingLines *lines) {
  if (mi_compute_is_plain(compute))
    return mi_plain_rings_new(compute, grid, model, lines);
  if (mi_compute_is_streaming(compute))
    return mi_streamed_rings_new(compute, grid, model, lines);
  gsize count = mi_size_product(lines->n_chords, lines->n_ring_pairs);
  gboolean sheets = uses_sheets(mi_pet_target_of(compute), model);
  MiPetFrame *self =
      (sheets ? sheets_new : mi_pet_frame_new)(compute, grid, model, &lines->tof, count);
  MiPetBase *base = &self->base;
  mi_pet_check_rings(compute, lines);
  if (!mi_compute_ok(compute))
    return &base->parent;

  MiPetBounds bounds = mi_pet_bounds(&base->setup);
  g_auto(MiPetKept) kept = mi_pet_keep_rings(lines, &bounds);
  base->n_kept = (gsize)kept.chords->len * kept.ring_pairs->len;
  if (base->n_kept == 0)
    return &base->parent;
  upload_rings(self, lines, kept.chords);
  if (sheets)
    take_chords((Sheets *)self, lines, &kept);
  else
    take_lines(self, kept.ring_pairs);
  return &base->parent;
}

MiPetMemory mi_pet_rings_memory(const MiDevice *device, MiShape shape, const MiGrid *grid,
                                const MiPetModel *model, const MiRingLines *lines) {
  MiPetTarget target = mi_pet_target(device, shape);
  gsize count = mi_size_product(lines->n_chords, lines->n_ring_pairs);
  gsize per_chord = 3 * sizeof(guint32), per_pair = 2 * sizeof(guint16);
  MiPetMemory memory;
  if (uses_sheets(target, model)) {
    MiPetSetup setup = mi_pet_setup(grid, model, &lines->tof, FALSE);
    memory = mi_pet_frame_memory(target, &setup, sizeof(float) * measure_room(&setup).floats, 0);
    per_chord += sizeof(guint8);
    per_pair += sizeof(MiPetFamily) + sizeof(MiPetMember);
  } else {
    memory = mi_pet_line_frame_memory(target, grid, model, &lines->tof, count);
    per_pair += sizeof(guint32);
  }
  memory.held += 3 * sizeof(float) * lines->n_detectors + per_chord * lines->n_chords +
                 per_pair * lines->n_ring_pairs;
  return memory;
}
