// MiSliceLayout of src/measure/slice.h.
typedef struct {
  ulong first, column_stride, row_stride, depth_stride;
  int width, height, depth, padding;
} SliceLayout;

// fmax() passes over NaN, unless there is nothing else.
static float cut_cell(global const float *volume, SliceLayout layout, int column, int row) {
  ulong voxel = layout.first + column * layout.column_stride + row * layout.row_stride;
  float greatest = volume[voxel];
  for (int step = 1; step < layout.depth; step++)
    greatest = fmax(greatest, volume[voxel + step * layout.depth_stride]);
  return greatest;
}
