#include "setting.h"

#include "base/phantom.h"
#include "io/format.h"
#include "io/json.h"

#define RING_PITCH 4.0
#define REPEATS 3

static const MiSolid solids[] = {
    {MI_SOLID_CYLINDER, 1, {0}, {BENCH_BODY_X, BENCH_BODY_Y, 1000}},
    {MI_SOLID_ELLIPSOID, 3, {60, 25, 10}, {30, 20, 25}},
    {MI_SOLID_ELLIPSOID, -0.9, {-50, -20, -15}, {35, 45, 30}},
};

static void write_json(const char *name, json_t *contents) {
  g_autoptr(json_t) root = contents;
  g_autoptr(GError) error = NULL;
  mi_json_write(mi_test_path(name), root, &error);
  g_assert_no_error(error);
}

MiBinning *bench_binning(void) {
  int rings = (int)mi_bench_number("--rings", 32);
  MiScannerLayout layout = {.per_ring = 504,
                            .rings = rings,
                            .layers = 1,
                            .max_ring_difference = rings - 1,
                            .min_separation = 128,
                            .per_block = 8,
                            .axial_length = rings * RING_PITCH,
                            .radius = 330,
                            .crystal_width = 4,
                            .crystal_height = RING_PITCH,
                            .crystal_depth = 20};
  write_json("scanner.json",
             json_pack("{sf ss sf sf sf sf sf si si si si si si}", "VERSION", 3.2, "scannerName",
                       "bench", "axialFOV", layout.axial_length, "crystalSize_trans",
                       layout.crystal_width, "crystalSize_z", layout.crystal_height, "crystalDepth",
                       layout.crystal_depth, "scannerRadius", layout.radius, "detsPerRing",
                       layout.per_ring, "numRings", rings, "numDOI", 1, "maxRingDiff", rings - 1,
                       "minAngDiff", layout.min_separation, "detsPerBlock", layout.per_block));
  g_autoptr(GError) error = NULL;
  g_autoptr(MiScanner) scanner = mi_scanner_new("bench", &layout, NULL, NULL, &error);
  MiBinning *binning = scanner ? mi_binning_new(scanner, &error) : NULL;
  g_assert_no_error(error);
  return binning;
}

// Off centre, so that no line lies in a face, where rounding would decide what the peers get.
MiGrid bench_grid(const MiScanner *scanner) {
  return (MiGrid){
      {192, 192, 2 * scanner->layout.rings - 1}, {2, 2, RING_PITCH / 2}, {0.3, -0.7, 0}};
}

MiImage *bench_image(const MiGrid *grid) {
  g_autoptr(GError) error = NULL;
  MiImage *image = mi_phantom_draw(&(MiPhantom){solids, G_N_ELEMENTS(solids)}, grid, 1, &error);
  g_assert_no_error(error);
  MiRandom random = mi_random_new(1, 0);
  for (gsize i = 0; i < mi_grid_count(grid); i++)
    image->values[i] += mi_random_between(&random, 0.01, 1);
  mi_image_write(mi_test_path("image.nii"), image, &error);
  g_assert_no_error(error);
  const int *size = grid->size;
  const double *voxel = grid->voxel, *centre = grid->centre;
  write_json("grid.json",
             json_pack("{sf si si si sf sf sf sf sf sf}", "VERSION", 1.2, "nx", size[0], "ny",
                       size[1], "nz", size[2], "vx", voxel[0], "vy", voxel[1], "vz", voxel[2],
                       "off_x", centre[0], "off_y", centre[1], "off_z", centre[2]));
  return image;
}

typedef struct {
  BenchPass pass;
  MiOperator *op;
  const MiBuffer *image;
  MiBuffer *data, *back;
} Work;

static void run_pass(gpointer data) {
  Work *work = data;
  if (work->pass == BENCH_FORWARD)
    mi_operator_forward(work->op, work->data, work->image);
  else if (work->pass == BENCH_BACK)
    mi_operator_adjoint(work->op, work->back, work->data);
  else
    mi_operator_ratio_pass(work->op, work->back, work->image,
                           &(MiRatioTerms){.expected = work->data});
  mi_test_finish(work->op->compute);
}

double bench_time(BenchPass pass, MiOperator *op, const MiBuffer *image, MiBuffer *data,
                  MiBuffer *back) {
  return mi_bench_best_of((guint)mi_bench_number("--repeats", REPEATS), run_pass,
                          &(Work){pass, op, image, data, back});
}
