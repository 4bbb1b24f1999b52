// Lines are [chord][ring pair][TOF bin], and bins are [cell][plane][TOF bin]. Both directions
// gather, so neither needs atomic adds.
#include "real.h"

static ulong place(int column, int n_rows, int row, int n_tof_bins) {
  return ((ulong)column * n_rows + row) * n_tof_bins;
}

kernel void sum_lines(global real *bins, global const real *lines, int n_planes, int n_ring_pairs,
                      int n_tof_bins, global const uchar *reversed, global const int *first_chords,
                      global const int *first_members, global const int *members) {
  int plane = get_global_id(0), cell = get_global_id(1);
  if (plane >= n_planes)
    return;
  for (int bin = 0; bin < n_tof_bins; bin++) {
    real sum = 0;
    for (int chord = first_chords[cell]; chord < first_chords[cell + 1]; chord++) {
      int key = 2 * plane + reversed[chord], own = reversed[chord] ? n_tof_bins - 1 - bin : bin;
      for (int i = first_members[key]; i < first_members[key + 1]; i++)
        sum += lines[place(chord, n_ring_pairs, members[i], n_tof_bins) + own];
    }
    bins[place(cell, n_planes, plane, n_tof_bins) + bin] = sum;
  }
}

kernel void copy_to_lines(global real *lines, global const real *bins, int n_planes,
                          int n_ring_pairs, int n_tof_bins, global const uchar *reversed,
                          global const int *cells, global const int *planes) {
  int ring_pair = get_global_id(0), chord = get_global_id(1);
  if (ring_pair >= n_ring_pairs)
    return;
  int plane = planes[2 * ring_pair + reversed[chord]];
  for (int bin = 0; bin < n_tof_bins; bin++) {
    int own = reversed[chord] ? n_tof_bins - 1 - bin : bin;
    lines[place(chord, n_ring_pairs, ring_pair, n_tof_bins) + own] =
        plane < 0 ? 0 : bins[place(cells[chord], n_planes, plane, n_tof_bins) + bin];
  }
}
