// What is picked and pointed at, which links the views.
#include "app/pet/inspection-private.h"

void mi_inspection_point_at(MiInspection *self, gssize cell) {
  const MiDataPicture *picture = &self->sinogram;
  cell = cell >= 0 ? cell : self->pinned;
  gboolean had_line = self->has_line;
  self->has_line = picture->plane && cell >= 0;
  double ends[6];
  if (self->has_line) {
    const MiScanner *scanner =
        picture->layout ? picture->layout->binning->scanner : mi_inspection_get_scanner(self);
    if (picture->layout)
      self->line = mi_cell_line(picture->layout, picture->view.rings, cell);
    else
      mi_planes_cell_ends(&picture->planes, picture->view.rings, cell, self->line.ids);
    for (int i = 0; i < 6; i++)
      ends[i] = mi_scanner_position(scanner, self->line.ids[i / 3])[i % 3];
  }
  if (self->has_line || had_line) {
    mi_document_set_lines(self->document, ends, self->has_line);
    g_signal_emit_by_name(self, "pointer-changed");
  }
}

void mi_inspection_update_picks(MiInspection *self) {
  const MiLayout *layout = self->sinogram.layout;
  const double *cursor = mi_document_get_cursor(self->document);
  g_free(self->trace);
  g_free(self->sinusoid);
  self->trace = layout && self->picked->len ? mi_layout_trace(layout, self->picked) : NULL;
  self->sinusoid = layout && self->follows_cursor
                       ? mi_layout_sinusoid(layout, cursor[MI_X], cursor[MI_Y])
                       : NULL;
  mi_inspection_point_at(self, -1);
  g_signal_emit_by_name(self, "picks-changed");
}

void mi_inspection_pin(MiInspection *self, gssize cell) {
  self->pinned = cell;
  mi_inspection_update_picks(self);
}

void mi_inspection_pick(MiInspection *self, const GArray *ids) {
  g_array_set_size(self->picked, 0);
  if (ids)
    g_array_append_vals(self->picked, ids->data, ids->len);
  mi_inspection_update_picks(self);
}

static GArray *block_around(const MiScanner *scanner, guint32 id) {
  MiDetector at = mi_scanner_detector(scanner, id);
  int rings = scanner->block_rings > 1 ? scanner->block_rings : scanner->layout.rings;
  GArray *ids = g_array_new(FALSE, FALSE, sizeof(guint32));
  for (guint32 other = 0; other < scanner->n_detectors; other++) {
    MiDetector near = mi_scanner_detector(scanner, other);
    if (near.position / scanner->block_positions == at.position / scanner->block_positions &&
        near.ring / rings == at.ring / rings && !mi_scanner_is_gap(scanner, other))
      g_array_append_val(ids, other);
  }
  return ids;
}

void mi_inspection_pick_detector(MiInspection *self, guint32 id) {
  gboolean again = FALSE;
  for (guint i = 0; i < self->picked->len; i++)
    again |= g_array_index(self->picked, guint32, i) == id;
  g_autoptr(GArray) ids = NULL;
  if (!again)
    ids = g_array_append_val(g_array_new(FALSE, FALSE, sizeof id), id);
  else if (self->picked->len == 1)
    ids = block_around(mi_inspection_get_scanner(self), id);
  mi_inspection_pick(self, ids);
}

gboolean mi_inspection_has_picks(MiInspection *self) {
  return self->picked->len > 0 || self->pinned >= 0 || self->follows_cursor;
}

void mi_inspection_clear_picks(MiInspection *self) {
  self->pinned = -1;
  self->follows_cursor = FALSE;
  mi_inspection_pick(self, NULL);
}
