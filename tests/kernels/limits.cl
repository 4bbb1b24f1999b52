// As much arithmetic, and as much reading, as a device can do.
#ifdef SHAPE_CPU
#define PASTE(a, b) a##b
#define JOIN(a, b) PASTE(a, b)
typedef JOIN(float, VECTOR_WIDTH) Lanes;
#else
typedef float Lanes;
#endif

// Enough independent chains to hide the time that one multiply-add takes.
#define CHAINS 12
#define EACH_CHAIN(i) _Pragma("unroll") for (int i = 0; i < CHAINS; i++)

kernel void multiply_add(global Lanes *results, int rounds, float factor) {
  Lanes chains[CHAINS], sum = 0, start = results[get_global_id(0)];
  EACH_CHAIN(i) chains[i] = start + i;
  for (int round = 0; round < rounds; round++)
    EACH_CHAIN(i) chains[i] = chains[i] * factor + start;
  EACH_CHAIN(i) sum += chains[i];
  results[get_global_id(0)] = sum;
}

// Each work-item reads CHAINS × `rounds` times: runs on a CPU, and beside its neighbours on a GPU.
kernel void read_all(global Lanes *results, int rounds, global const Lanes *source) {
#ifdef SHAPE_CPU
  size_t step = 1, first = get_global_id(0) * CHAINS * rounds;
#else
  size_t step = get_global_size(0), first = get_global_id(0);
#endif
  Lanes chains[CHAINS] = {0}, sum = 0;
  for (size_t round = 0; round < rounds; round++)
    EACH_CHAIN(i) chains[i] += source[first + (round * CHAINS + i) * step];
  EACH_CHAIN(i) sum += chains[i];
  results[get_global_id(0)] = sum;
}
