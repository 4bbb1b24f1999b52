// For launches with one work-group to a row of an image. A CPU's single work-item takes the whole
// row, in a loop that is vectorised and stays in the cache. On a GPU an index always falls to the
// same work-item, so loops need no barrier between them.
#ifdef SHAPE_CPU
#define EACH_IN_ROW(x, first, end) for (int x = (first), x##_end = (end); x < x##_end; x++)
#else
#define EACH_IN_ROW(x, first, end) \
  for (int x = get_global_id(0); x < (end); x += get_global_size(0)) \
    if (x >= (first))
#endif
