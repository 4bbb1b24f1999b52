// The first benchmark of the cutting voxel paper, scaled down, beside KCT_cbct.
//   --kct FOLDER     where kct-krylov is; both then run on a subset of the views
//   --scale S        only this share of the full size (default: a quarter, then a half)
//   --benchmark 2    the paper's second benchmark instead
//   --projector NAME only cvp, double, tt, siddon or joseph
//   --views N        use so many views, evenly spread
#include "counts.h"
#include "io/ct/den.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

typedef struct {
  const char *key, *name;
  MiCtModel model;
  const char *peer_flags;
  // KCT gets an even subset of the views with at most so many voxel-views, and so do we.
  double peer_work;
} Contest;

static const Contest contests[] = {
    {"cvp", "cutting voxel, single", {0}, "--cvp --elevation-correction --relaxed", 2.6e7},
    {"double",
     "cutting voxel, double",
     {.double_precision = TRUE},
     "--cvp --elevation-correction",
     8.5e6},
    {"tt", "TT, double", {MI_CT_FOOTPRINT, .double_precision = TRUE}, "--tt", 8.5e6},
    {"tt", "TT, single", {MI_CT_FOOTPRINT}},
    {"siddon", "Siddon", {MI_CT_SIDDON}},
    {"joseph", "Joseph", {MI_CT_JOSEPH}},
};

static void write_peer_input(const MiBuffer *data, const MiCtGeometry *geometry) {
  g_autoptr(GError) error = NULL;
  g_autofree float *values = mi_test_read(data);
  gsize shape[3] = {geometry->views, geometry->rows, geometry->columns};
  if (mi_den_write(mi_test_path("data.den"), MI_FLOAT32, shape, values, FALSE, &error))
    mi_den_write(mi_test_path("cameras.den"), MI_FLOAT64, (gsize[]){geometry->views, 3, 4},
                 geometry->cameras, FALSE, &error);
  g_assert_no_error(error);
}

// From lines such as "Projection 2: 1.02s". The first includes building the kernel.
static double least_logged(const GArray *lines, const char *words) {
  double least = INFINITY;
  const MiStampedLine *line;
  for (guint nth = 1; (line = mi_bench_find_line(lines, words, nth)); nth++) {
    const char *colon = strchr(strstr(line->text, words), ':');
    least = colon ? MIN(least, g_ascii_strtod(colon + 1, NULL)) : least;
  }
  return least;
}

// A group of 0 × 0 × 0 leaves the choice to the driver.
static PassTimes run_peer(const char *folder, const MiGrid *grid, const char *flags,
                          gboolean groups_are_lines) {
  int side = groups_are_lines;
  g_autofree char *program = g_canonicalize_filename("kct-krylov", folder);
  char voxel[G_ASCII_DTOSTR_BUF_SIZE];
  g_ascii_dtostr(voxel, sizeof voxel, grid->voxel[MI_X]);
  g_autofree char *line = g_strdup_printf(
      "kct data.den cameras.den out.den --force -p 0:0 --cgls --max-iterations 2 "
      "--stopping-relative-error 0 --voxel-sizex %s --voxel-sizey %s --voxel-sizez %s "
      "--volume-sizex %d --volume-sizey %d --volume-sizez %d "
      "--projector-local-range %d %d %d --backprojector-local-range %d %d %d %s",
      voxel, voxel, voxel, grid->size[MI_X], grid->size[MI_Y], grid->size[MI_Z],
      side * grid->size[MI_Z], side, side, side * grid->size[MI_X], side, side, flags);
  g_auto(GStrv) command = g_strsplit(line, " ", -1);
  g_free(command[0]);
  command[0] = g_steal_pointer(&program);
  g_autoptr(GArray) lines = mi_bench_run((const char *const *)command);
  return (PassTimes){least_logged(lines, "Projection "), least_logged(lines, "Backprojection ")};
}

// With whichever work-groups suit KCT better. Its variant with barriers is far slower on a CPU.
static PassTimes time_peer(const char *folder, const MiGrid *grid, const char *flags) {
  PassTimes lines = run_peer(folder, grid, flags, TRUE),
            free_choice = run_peer(folder, grid, flags, FALSE);
  return (PassTimes){MIN(lines.forward, free_choice.forward), MIN(lines.back, free_choice.back)};
}

static void race(MiCompute *compute, const MiGrid *grid, const MiCtGeometry *geometry,
                 const Contest *contest, const char *peer) {
  g_autoptr(MiOperator) op = mi_ct_projector_new(compute, grid, geometry, &contest->model);
  PassTimes ours = time_passes(op);
  double work = (double)mi_grid_count(grid) * geometry->views / 1e6;
  printf("  %-22s %3d views  forward %.3f s (%4.0f M/s)  back %.3f s (%4.0f M/s)  Stop %.0f ms\n",
         contest->name, geometry->views, ours.forward, work / ours.forward, ours.back,
         work / ours.back, 1e3 * ours.longest_wait);
  if (!contest->model.double_precision)
    print_projector_shares(grid, geometry, contest->model.kernel, ours);
  if (!peer)
    return;
  g_autoptr(MiBuffer) data = mi_test_random_vector(compute, op->range_length, 2, 0, 1);
  write_peer_input(data, geometry);
  PassTimes theirs = time_peer(peer, grid, contest->peer_flags);
  printf("  %-22s %3d views  forward %.2f s (%.1f ×)      back %.2f s (%.1f ×)\n", "  KCT",
         geometry->views, theirs.forward, theirs.forward / ours.forward, theirs.back,
         theirs.back / ours.back);
}

static void run_scale(MiCompute *compute, double scale) {
  PaperScan scan =
      paper_scan((int)mi_bench_number("--benchmark", 1), scale, (int)mi_bench_number("--views", 0));
  MiGrid grid = scan.grid;
  MiOrbit orbit = scan.orbit;
  g_autoptr(MiCtGeometry) all = mi_orbit_to_geometry(&orbit);
  double voxel_views = (double)mi_grid_count(&grid) * orbit.views;
  g_autofree char *voxels = mi_grid_describe(&grid);
  printf("%s, %d × %d pixels; M/s is millions of voxel-views a second\n", voxels, orbit.columns,
         orbit.rows);
  const char *peer = mi_bench_option("--kct"), *only = mi_bench_option("--projector");
  for (gsize i = 0; i < G_N_ELEMENTS(contests); i++) {
    const Contest *contest = &contests[i];
    if (only && !g_str_equal(only, contest->key))
      continue;
    if (!peer) {
      race(compute, &grid, all, contest, NULL);
    } else if (contest->peer_flags) {
      int stride = (int)ceil(voxel_views / contest->peer_work);
      g_autoptr(MiCtGeometry) some = mi_ct_geometry_subset(all, 0, stride);
      race(compute, &grid, some, contest, peer);
    }
  }
}

int main(int argc, char **argv) {
  mi_bench_init(argc, argv);
  MiCompute *compute = mi_test_compute(MI_SHAPE_AUTO);
  mi_bench_limits();
  run_scale(compute, mi_bench_number("--scale", 0.25));
  if (!mi_bench_option("--scale"))
    run_scale(compute, 0.5);
  return 0;
}
