// Ring lines. On a CPU, Siddon's and Joseph's methods take a whole chord at a time. A GPU has a
// work-item for each line, and neighbouring ones read neighbouring slices.
#include "base/memory.h"
#include "operators/pet/families.h"
#include "operators/pet/lines.h"
#include "operators/pet/model.h"

typedef struct {
  MiPetLines lines;
  MiPetSheetRoom sizes;
  MiBuffer *upright, *families, *members;
} Rings;

static void rings_launch(MiPetFrame *frame, const MiPetPass *pass, const MiBuffer *room,
                         MiRange range, gsize first, gsize end) {
  Rings *self = (Rings *)frame;
  MI_LAUNCH(self->lines.kernel, range, MI_ULONG(first), MI_ULONG(end), MI_PET_PASS_ARGUMENTS(pass),
            MI_BUFFER(room), MI_PET_LINES_ARGUMENTS(&self->lines), MI_STRUCT(self->sizes),
            MI_BUFFER(self->upright), MI_BUFFER(self->families),
            MI_INT(self->families->bytes / sizeof(MiPetFamily)), MI_BUFFER(self->members));
}

static void rings_clear(MiPetFrame *frame) {
  Rings *self = (Rings *)frame;
  mi_buffer_unref(self->upright);
  mi_buffer_unref(self->families);
  mi_buffer_unref(self->members);
  mi_pet_lines_clear(frame);
}

static MiPetSheetRoom measure_room(MiCompute *compute, const MiPetSetup *setup) {
  const int *size = setup->box.size;
  gsize rays = setup->rays, rows = mi_round_up(size[MI_Z] + 2, 8);
  // A ray has at most two stations in a plane, and the kernel writes ahead of both lists.
  gsize groups = mi_round_up(rays * (MAX(size[MI_X], size[MI_Y]) / 4 + 2) + 1, 8);
  gsize entries = rays * (3 * groups + rays * rows) + rows + 16;
  gsize floats = 8 * groups * (2 * rows + 6) + 9 * entries + 5 * (gsize)setup->max_blocks;
  if (floats > G_MAXINT32 / 2)
    mi_pet_fail_on_width(compute);
  return (MiPetSheetRoom){rows, groups, entries, mi_round_up(floats, 16)};
}

static void use_sheets(Rings *self, const MiRingLines *lines) {
  MiPetFrame *frame = &self->lines.frame;
  MiPetSetup *setup = &self->lines.setup;
  MiCompute *compute = frame->parent.compute;
  self->sizes = measure_room(compute, setup);
  double reach = setup->width[1] * (1 - 1.0 / setup->rays) / 2;
  g_auto(MiPetFamilies) found = mi_pet_find_families(lines, &frame->box, reach);
  self->upright = mi_buffer_new_from(compute, found.upright, lines->n_chords);
  self->families =
      mi_pet_upload(compute, found.families->data, found.families->len, sizeof(MiPetFamily));
  self->members = mi_pet_upload(compute, found.members, lines->n_ring_pairs, sizeof(MiPetMember));

  // At worst, every line of a chord is projected on its own.
  mi_pet_frame_divide(frame, lines->n_chords,
                      lines->n_ring_pairs * setup->values_per_line * setup->max_blocks);
  setup->run = frame->run;
  frame->room_per_worker = sizeof(float) * self->sizes.floats;
}

MiOperator *mi_pet_rings_new(MiCompute *compute, const MiGrid *grid, const MiPetModel *model,
                             const MiRingLines *lines) {
  static const MiPetFrameClass klass = {rings_launch, rings_clear};
  gsize count = mi_size_product(lines->n_chords, lines->n_ring_pairs);
  gboolean sheets = mi_compute_shape(compute) == MI_SHAPE_CPU && count > 0 &&
                    (model->kernel == MI_PET_SIDDON || model->kernel == MI_PET_JOSEPH);
  Rings *self = mi_pet_lines_start(sizeof *self, sheets ? &klass : &mi_pet_lines_class, compute,
                                   grid, model, &lines->tof, count);
  MiPetLines *base = &self->lines;
  mi_pet_check_rings(compute, lines);
  base->setup.ring_stride = lines->ring_stride;
  base->setup.n_ring_pairs = lines->n_ring_pairs;
  base->detectors = mi_pet_upload(compute, lines->detectors, lines->n_detectors, 3 * sizeof(float));
  base->pairs = mi_pet_upload(compute, lines->chords, lines->n_chords, 2 * sizeof(guint32));
  base->ring_pairs =
      mi_pet_upload(compute, lines->ring_pairs, lines->n_ring_pairs, 2 * sizeof(guint16));

  base->kernel = sheets
                     ? mi_pet_kernel(compute, "pet/rings.cl", "project_rings", model, &lines->tof)
                     : mi_pet_kernel(compute, "pet/lines.cl", "project_lines", model, &lines->tof);
  if (sheets && mi_compute_ok(compute))
    use_sheets(self, lines);
  return &base->frame.parent;
}
