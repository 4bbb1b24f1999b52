#include "pet/inspect/cell.h"

MiCellLine mi_cell_line(const MiLayout *layout, MiRings rings, gsize cell) {
  const MiBinning *binning = layout->binning;
  const MiScanner *scanner = binning->scanner;
  int count = scanner->layout.rings, at[2];
  mi_rings_typical(rings, count, at);
  gsize ray = mi_layout_rays(layout, cell)[0];
  MiCellLine line = {
      .chord = ray / 2,
      .ring_pair = binning->ring_pair_at[at[ray % 2] * count + at[!(ray % 2)]],
      .one_ring_pair = rings.kind == MI_RINGS_PAIR || count == 1,
      .one_layer_pair = layout->depth == 1,
  };
  for (int end = 0; end < 2; end++)
    line.ids[end] = binning->chords[ray ^ end] + mi_scanner_id(scanner, 0, at[end], 0);
  return line;
}

char *mi_cell_line_describe(const MiBinning *binning, const MiCellLine *line) {
  int layers = binning->scanner->layout.layers;
  MiDetector from = mi_scanner_detector(binning->scanner, line->ids[0]);
  MiDetector to = mi_scanner_detector(binning->scanner, line->ids[1]);
  gsize radial = line->chord % binning->n_radial, first = radial - radial % (layers * layers);
  GString *text = g_string_new(NULL);
  if (line->one_layer_pair)
    g_string_printf(text, "r %zu", radial);
  else
    g_string_printf(text, "r %zu–%zu", first, first + layers * layers - 1);
  g_string_append_printf(text, " · φ %zu", line->chord / binning->n_radial);
  if (line->one_ring_pair && line->ring_pair >= 0)
    g_string_append_printf(text, _(" · z-bin %zd"), line->ring_pair);
  if (line->one_ring_pair && line->one_layer_pair)
    g_string_append_printf(text, _(" · detectors %u → %u"), line->ids[0], line->ids[1]);
  else
    g_string_append_printf(text, _(" · positions %d → %d"), from.position, to.position);
  if (line->one_ring_pair)
    g_string_append_printf(text, _(" · rings %d → %d"), from.ring, to.ring);
  if (line->one_layer_pair && layers > 1)
    g_string_append_printf(text, _(" · layers %d → %d"), from.layer, to.layer);
  return g_string_free(text, FALSE);
}

char *mi_detector_describe(const MiScanner *scanner, guint32 id) {
  MiDetector detector = mi_scanner_detector(scanner, id);
  GString *text = g_string_new(NULL);
  g_string_printf(text, _("Detector %u · position %d · ring %d"), id, detector.position,
                  detector.ring);
  if (scanner->layout.layers > 1)
    g_string_append_printf(text, _(" · layer %d"), detector.layer);
  if (scanner->block_positions > 1)
    g_string_append_printf(text, _(" · block %d"), detector.position / scanner->block_positions);
  if (!scanner->active[id])
    g_string_append(text, mi_scanner_is_gap(scanner, id) ? _(" · gap") : _(" · masked"));
  return g_string_free(text, FALSE);
}
