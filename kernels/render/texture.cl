// Apart from view.cl, which must also build on devices without images.
#include "render/cut.h"

kernel void cut_to_texture(write_only image2d_t cells, global const float *volume,
                           SliceLayout layout) {
  int column = get_global_id(0), row = get_global_id(1);
  if (column < layout.width && row < layout.height)
    write_imagef(cells, (int2)(column, row), (float4)(cut_cell(volume, layout, column, row)));
}
