// A fan sum is smooth around the ring only if it is a fair integral over directions. Flat blocks
// and gaps space a fan's lines unevenly, so each line is weighted by the angle that it stands for.
#include "pet/inspect/search.h"

#include <math.h>

// A line bridges a gap, but not a missing part of the ring.
#define GREATEST_WEIGHT 2.5
// The error of the integral falls with the fourth power of the fan's width in lines, from this.
#define ERROR_OF_ONE_LINE 36.0

// The middle of all layers of a position, seen along the axis.
static void place_of(const MiSearch *search, int position, double place[2]) {
  for (int axis = MI_X; axis <= MI_Y; axis++) {
    place[axis] = 0;
    for (int layer = 0; layer < search->layers; layer++)
      place[axis] += mi_scanner_position(search->scanner,
                                         mi_scanner_id(search->scanner, position, 0, layer))[axis] /
                     search->layers;
  }
}

// The positions that hold crystals, in order.
typedef struct {
  int position;
  double place[2];
} Column;

// For each sector. Evenly spaced crystals on a circle all get 1.
static void weigh_sectors(const MiSearch *search, const GArray *columns, const float *eye,
                          double *weights) {
  const Column *list = (const Column *)columns->data;
  int count = columns->len, width = search->fans->sector_width;
  g_autofree int *members = g_new0(int, search->fans->sectors);
  memset(weights, 0, search->fans->sectors * sizeof *weights);
  for (int i = 0; i < count; i++) {
    const double *before = list[(i + count - 1) % count].place,
                 *after = list[(i + 1) % count].place;
    double ax = before[MI_X] - eye[MI_X], ay = before[MI_Y] - eye[MI_Y];
    double bx = after[MI_X] - eye[MI_X], by = after[MI_Y] - eye[MI_Y];
    double angle = fabs(atan2(ax * by - ay * bx, ax * bx + ay * by)) / 2;
    int sector = list[i].position / width;
    members[sector]++;
    weights[sector] +=
        (fmin(angle * count / G_PI, GREATEST_WEIGHT) - weights[sector]) / members[sector];
  }
}

// From the chance that two counts of a fan share a direction, which is one over its width.
static void measure_coarseness(MiSearch *search, int row) {
  const MiFans *fans = search->fans;
  int n = search->n;
  g_autofree double *same = g_new0(double, n), *all = g_new(double, n);
  for (int i = 0; i < n; i++) {
    gsize id = mi_search_id(search, row, i);
    for (const float *fan = fans->by_sector + id * fans->sectors;
         fan < fans->by_sector + (id + 1) * fans->sectors; fan++)
      same[i] += fmax(*fan * (*fan - 1.0), 0);
    all[i] = fmax(fans->totals[id] * (fans->totals[id] - 1), 0);
  }
  mi_search_blur_row(search, same);
  mi_search_blur_row(search, all);
  for (int i = 0; i < n; i++)
    search->coarse[row * n + i] =
        all[i] > 0 ? ERROR_OF_ONE_LINE * pow(same[i] / all[i] / fans->sector_width, 4) : 0;
}

void mi_search_even_out(MiSearch *search) {
  for (int row = 0; row < search->rings * search->layers; row++)
    measure_coarseness(search, row);
  const MiFans *fans = search->fans;
  g_autoptr(GArray) columns = g_array_new(FALSE, FALSE, sizeof(Column));
  for (Column column = {0}; column.position < search->n; column.position++) {
    place_of(search, column.position, column.place);
    if (!search->gap[column.position])
      g_array_append_val(columns, column);
  }
  g_autofree double *weights = g_new(double, fans->sectors);
  double mean = 0, variance = 0;
  for (int layer = 0; layer < search->layers; layer++)
    for (int position = 0; position < search->n; position++) {
      guint32 id = mi_scanner_id(search->scanner, position, 0, layer);
      weigh_sectors(search, columns, mi_scanner_position(search->scanner, id), weights);
      for (int ring = 0; ring < search->rings; ring++, id += search->n) {
        const float *fan = fans->by_sector + (gsize)id * fans->sectors;
        for (int sector = 0; sector < fans->sectors; sector++) {
          search->even[id] += weights[sector] * fan[sector];
          variance += weights[sector] * weights[sector] * fan[sector];
        }
        mean += search->even[id];
      }
    }
  // Scaled so that their variance equals their mean, as that of plain counts does.
  for (guint32 id = 0; id < search->scanner->n_detectors; id++)
    search->even[id] = variance > 0 ? fmax(search->even[id] * mean / variance, 0) : 0;
}
