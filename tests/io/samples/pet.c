#include "io/hdf5-writing.h"
#include "io/npy.h"
#include "io/pet/data.h"
#include "io/pet/scanner-file.h"
#include "io/pet/stored-sinogram.h"
#include "io/samples/making.h"
#include "support/program.h"

#define N_EVENTS 24

static void write_data(const char *file, MiPetData data) {
  g_autoptr(GError) error = NULL;
  mi_pet_data_write(made_path(file), &data, NULL, &error);
  g_assert_no_error(error);
}

static MiScanner *make_scanners(void) {
  make_text(
      "plain.json",
      "{\n  \"VERSION\": 3.2,\n  \"scannerName\": \"Tiny ring\",\n  \"axialFOV\": 8.5,\n"
      "  \"crystalSize_z\": 4.25,\n  \"crystalSize_trans\": 4,\n  \"crystalDepth\": 2,\n"
      "  \"scannerRadius\": 10.5,\n  \"detsPerRing\": 16,\n  \"numRings\": 2,\n  \"numDOI\": 1,\n"
      "  \"maxRingDiff\": 1,\n  \"minAngDiff\": 4,\n  \"detsPerBlock\": 2\n}\n");
  MiScanner *scanner = mi_scanner_read(made_path("plain.json"), NULL);
  // These two keys bring a look-up table and a mask.
  MiScannerLayout layout = scanner->layout;
  layout.first_angle = 0.1;
  layout.gap_period = 16;
  g_autoptr(MiScanner) turned = mi_scanner_new("Turned", &layout, NULL, NULL, NULL);
  g_assert_true(mi_scanner_write(made_path("scanner.json"), turned, NULL));

  g_autoptr(GString) map = g_string_new("ring\tcrystal\tx\ty\tz\n");
  for (guint32 id = 0; id < scanner->n_detectors; id++) {
    g_string_append_printf(map, "%u\t%u", id / 16, id % 16);
    for (int axis = 0; axis < 3; axis++) {
      char digits[G_ASCII_DTOSTR_BUF_SIZE];
      g_string_append_printf(
          map, "\t%s",
          g_ascii_formatd(digits, sizeof digits, "%.2f", mi_scanner_position(scanner, id)[axis]));
    }
    g_string_append_c(map, '\n');
  }
  make_text("crystals.txt", map->str);
  return scanner;
}

static MiEvents *make_events(void) {
  MiEvents *events = mi_events_new(
      N_EVENTS, MI_EVENT_TIME | MI_EVENT_PAIR | MI_EVENT_TOF | MI_EVENT_BACKGROUND, NULL);
  events->delayeds = mi_events_new(2, MI_EVENT_TIME | MI_EVENT_PAIR, NULL);
  for (gsize i = 0; i < N_EVENTS; i++) {
    events->times[i] = i;
    events->pairs[2 * i] = 1 + i % 6;
    events->pairs[2 * i + 1] = 9 + i % 6 + i % 5 / 3 * 16;
    events->tof[i] = 3.5F * (float)i - 40;
    events->background[i] = 0.25F;
  }
  mi_events_copy(events->delayeds, 0, events, 3, 2);
  return events;
}

static void make_coordinates(void) {
  make_text("events.csv", "x1,y1,z1,t1 [ns],x2,y2,z2,t2 [ns],background\n"
                          "10.5,0.25,-2,0.125,-10.5,1,2,0.1,0.5\n"
                          "0.75,10.5,2,1.5,-3,-10.25,2,1.52,0.25\n"
                          "-7.5,7.5,-2,2.25,7.5,-7.25,-2,2.2,0\n");
  static const double table[2][6] = {{10.5, 0.25, -2, -10.5, 1, 2},
                                     {-0.75, 10.5, 2, -3, -10.25, 2}};
  g_assert_true(mi_npy_write(made_path("events.npy"), MI_FLOAT64, 2, (gsize[]){2, 6}, table, NULL));
  g_assert_true(mi_npy_write(made_path("a.npy"), MI_FLOAT64, 1, (gsize[]){6}, table[0], NULL));
  g_assert_true(mi_npy_write(made_path("b.npy"), MI_FLOAT64, 1, (gsize[]){6}, table[1], NULL));
  make_archive("events.npz", MI_WORDS("x1.npy", "y1.npy", "z1.npy", "x2.npy", "y2.npy", "z2.npy"),
               MI_WORDS("a.npy", "b.npy", "a.npy", "b.npy", "a.npy", "b.npy"));

  g_auto(MiHid) block = H5Tarray_create2(H5T_NATIVE_DOUBLE, 1, (hsize_t[]){5});
  g_auto(MiHid) record = H5Tcreate(H5T_COMPOUND, sizeof table[0]);
  H5Tinsert(record, "x1", 0, H5T_NATIVE_DOUBLE);
  H5Tinsert(record, "values_block_0", sizeof(double), block);
  g_auto(MiHid) records = create_hdf5(made_path("events.h5"));
  write_dataset(records, "/table", record, 1, (hsize_t[]){2}, table);
  write_hdf5_text(records, "/table", "values_block_0_kind",
                  "(lp0\nVy1\np1\naVz1\np2\naVx2\np3\naVy2\np4\naVz2\np5\na.");

  g_auto(MiHid) name = H5Tcopy(H5T_C_S1);
  H5Tset_size(name, 2);
  g_auto(MiHid) frame = create_hdf5(made_path("frame.h5"));
  write_dataset(frame, "/df/block0_items", name, 1, (hsize_t[]){6}, "x1y1z1x2y2z2");
  write_dataset(frame, "/df/block0_values", H5T_NATIVE_DOUBLE, 2, (hsize_t[]){2, 6}, table);
}

static void make_stir(MiEvents *events) {
  MiSinogramLayout layout = {16, 2, 1, 1, 1, 7, 3, 60};
  MiRingGeometry ring = {.radius = 10.5, .depth = 1, .ring_pitch = 4.25, .tof_fwhm = 200};
  g_autoptr(MiScanner) circle = mi_scanner_for_sinogram("Circle", &layout, &ring, NULL);
  g_autoptr(MiPetData) data = mi_pet_data_form_sinograms(
      &(MiPetData){.events = events, .scanner = circle}, &layout, FALSE, NULL, NULL);
  write_data("stir.hs", *data);
}

void make_pet_samples(void) {
  g_autoptr(MiScanner) scanner = make_scanners();
  g_autoptr(MiEvents) events = make_events();
  for (const char *const *file = MI_WORDS("scan.his", "scan.shis", "scan.lmDat", "list.l"); *file;
       file++)
    write_data(*file, (MiPetData){.events = events, .scanner = scanner});
  g_autoptr(MiPetData) binned = mi_pet_data_read(made_path("scan.his"), NULL, NULL, NULL);
  write_data("histogram.npy", *binned);
  make_stir(events);
  make_coordinates();
  make_text("psf.csv", "0.25,0.5,0.25\n0.125,0.75,0.125\n1.0,0,0\n3,3,1\n");
  make_text("variant.csv", "10.5,0,0\n10.5,1,1\n3,3,2.5\n1.5,1.25,2\n2.5,1.75,2.25\n");
}
