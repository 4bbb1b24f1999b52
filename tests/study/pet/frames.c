// A body of constant activity with a rod that fills, both decaying, over randoms that fade.
#include "study/pet/scene.h"

#include <math.h>

#define HALF_LIFE 40.0
#define BODY_PER_SECOND 0.01 // counts per second and mm, at time 0

static const struct {
  double start, end, rod, randoms;
} course[] = {{0, 10, 0, 0.5}, {10, 20, 1, 0.3}, {20, 60, 3, 0.1}};

static void append(MiEvents *all, const MiEvents *some, double start, double end) {
  g_assert_true(mi_events_resize(all, all->count + some->count, NULL));
  mi_events_copy(all, all->count, some, 0, some->count);
  for (gsize i = 0; i < some->count; i++)
    all->times[all->count++] = (guint32)(1000 * (start + (end - start) * i / some->count));
}

static void save_dynamic_scan(void) {
  g_autoptr(MiEvents) all = mi_events_new(1, MI_EVENT_TIME | MI_EVENT_PAIR, NULL);
  all->delayeds = mi_events_new(1, MI_EVENT_TIME | MI_EVENT_PAIR, NULL);
  all->count = all->delayeds->count = 0;
  for (gsize i = 0; i < G_N_ELEMENTS(course); i++) {
    MiSolid solids[] = {body_with_rod.solids[0], body_with_rod.solids[1]};
    solids[1].value = course[i].rod;
    MiSimulation simulation = {&(MiPhantom){solids, 2}, &water, .counts = 1e6,
                               .randoms_fraction = course[i].randoms, .seed = i};
    MiSimulationScales scales;
    mi_histogram_unref(simulate_exact(simulation, &scales));
    double decays =
        HALF_LIFE / G_LN2 * (exp2(-course[i].start / HALF_LIFE) - exp2(-course[i].end / HALF_LIFE));
    simulation.counts = round(1e6 * BODY_PER_SECOND * decays / scales.scale);
    g_autoptr(MiEvents) events = simulate_list(simulation, NULL);
    append(all, events, course[i].start, course[i].end);
    append(all->delayeds, events->delayeds, course[i].start, course[i].end);
  }
  g_test_message("%zu events", all->count);
  save("dynamic.l", (MiPetData){NULL, all});
}

#define DYNAMIC SCANNER, "--data", "dynamic.l", "--attenuation", "ct.nii", "--half-life", "40"

static void test_time_course(void) {
  save_dynamic_scan();
  for (const char *const *form = MI_WORDS("--projector=joseph", "--span=3"); *form; form++) {
    g_autoptr(json_t) summary =
        mi_test_cli(MI_WORDS("reconstruct", DYNAMIC, *form, "--frames", "2x10, 40", "--size",
                             "35,35,11", "--voxel", "4,4,4", "--subsets", "4", "-o", "frames.npy"));
    g_assert_cmpstr(json_string_value(json_object_get(summary, "unit")), ==, "counts/s/mm");
    g_autoptr(MiArray) frames = read_values("frames.npy");
    g_assert_cmpuint(frames->shape[0], ==, G_N_ELEMENTS(course));
    for (gsize i = 0; i < G_N_ELEMENTS(course); i++) {
      MiImage image = {{{35, 35, 11}, {4, 4, 4}}, (float *)frames->values + i * frames->count / 3};
      double body = disc_mean(&image, -8, -16, 26) / BODY_PER_SECOND;
      double rod = disc_mean(&image, 25, 15, 9) / BODY_PER_SECOND / (1 + course[i].rod);
      g_test_message("frame %zu: body %.3f, rod %.3f of the truth", i, body, rod);
      g_assert_cmpfloat_with_epsilon(body, 1, 0.04);
      g_assert_cmpfloat_with_epsilon(rod, 1, 0.1);
    }
  }

  // A window gives the counts of its stretch, corrected to the start of the scan.
  CLI("reconstruct", DYNAMIC, "--time-window", "20,60", "--subsets", "4", "-o", "late.nii");
  g_assert_cmpfloat_with_epsilon(level_of("late.nii", 0.1) / 40 / BODY_PER_SECOND, 1, 0.05);

  CLI("convert", DYNAMIC, "--frame-length", "23", "--span", "3", "-o", "each.npy");
  CLI("convert", SCANNER, "dynamic.l", "--time-window", "46,60", "--span", "3", "-o", "last.npy");
  assert_relative_l2("each_frame3.npy", "last.npy", 1e-9);
  for (const char *const *bad = MI_WORDS("4x", "0x5", "2x-1", "1x2x3", "ten", "5,,5"); *bad; bad++)
    mi_test_cli_fails(MI_WORDS("convert", SCANNER, "dynamic.l", "--frames", *bad, "-o", "no.hs"), 2,
                      MI_WORDS("--frames"));
}

void add_frame_tests(void) {
  g_test_add_func("/frames/time-course", test_time_course);
}
