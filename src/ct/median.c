#include "ct/median.h"

#include <math.h>

static void swap(float *a, float *b) {
  float kept = *a;
  *a = *b;
  *b = kept;
}

// Hoare's selection.
float mi_median(float *values, gsize count) {
  gssize finite = 0;
  for (gsize i = 0; i < count; i++)
    if (isfinite(values[i]))
      swap(&values[finite++], &values[i]);
  gssize low = 0, high = finite - 1, middle = finite / 2;
  while (low < high) {
    float pivot = values[middle];
    gssize up = low, down = high;
    while (up <= down) {
      while (values[up] < pivot)
        up++;
      while (values[down] > pivot)
        down--;
      if (up <= down)
        swap(&values[up++], &values[down--]);
    }
    if (down < middle)
      low = up;
    if (up > middle)
      high = down;
  }
  return finite > 0 ? values[middle] : NAN;
}
