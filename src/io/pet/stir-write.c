// Writes NAME.hs and NAME.s. Delayeds and labelled parts go beside them as NAME_delayeds.hs and so
// on, and so does a scanner that the header cannot describe.
#include "base/units.h"
#include "io/file.h"
#include "io/neighbour.h"
#include "io/pet/data-formats.h"
#include "io/pet/scanner-file.h"
#include "io/pet/stir.h"

#include <math.h>
#include <string.h>

// As a share of the crystals' pitch.
#define SAME_PLACE 0.01

static void put_number(GString *text, const char *key, double number) {
  char digits[G_ASCII_DTOSTR_BUF_SIZE];
  g_string_append_printf(text, "%s := %s\n", key,
                         g_ascii_formatd(digits, sizeof digits, "%.9g", number));
}

static void put_file(GString *text, const char *key, const char *path) {
  g_autofree char *name = g_path_get_basename(path);
  g_string_append_printf(text, "%s := %s\n", key, name);
}

// STIR's own order of segments runs from the most negative to the most positive.
static MiSegment rising_segment(const MiSinogramLayout *layout, int index) {
  int number = index - mi_sinogram_n_segments(layout) / 2;
  return mi_sinogram_segment(layout, 2 * ABS(number) - (number < 0));
}

static void put_segments(GString *text, const char *key, const MiSinogramLayout *layout,
                         gsize member) {
  g_string_append_printf(text, "%s := ", key);
  for (int i = 0; i < mi_sinogram_n_segments(layout); i++) {
    MiSegment segment = rising_segment(layout, i);
    g_string_append_printf(text, i ? ",%d" : "{%d", G_STRUCT_MEMBER(int, &segment, member));
  }
  g_string_append(text, "}\n");
}

static void put_axes(GString *text, const MiSinogramLayout *layout) {
  put_number(text, "number of dimensions", layout->tof_bins > 1 ? 5 : 4);
  if (layout->tof_bins > 1) {
    g_string_append(text, "matrix axis label [5] := timing positions\n");
    put_number(text, "!matrix size [5]", layout->tof_bins);
    put_number(text, "TOF mashing factor", 1);
  }
  g_string_append(text, "matrix axis label [4] := segment\n");
  put_number(text, "!matrix size [4]", mi_sinogram_n_segments(layout));
  g_string_append(text, "matrix axis label [3] := axial coordinate\n");
  put_segments(text, "!matrix size [3]", layout, offsetof(MiSegment, n_planes));
  g_string_append(text, "matrix axis label [2] := view\n");
  put_number(text, "!matrix size [2]", mi_sinogram_n_views(layout));
  g_string_append(text, "matrix axis label [1] := tangential coordinate\n");
  put_number(text, "!matrix size [1]", layout->radial_bins);
  put_segments(text, "minimum ring difference per segment", layout, offsetof(MiSegment, low));
  put_segments(text, "maximum ring difference per segment", layout, offsetof(MiSegment, high));
}

// By how much the ring is turned against STIR's, whose position 0 lies at −y.
static double view_offset(const MiScanner *scanner) {
  double x = 0, y = 0;
  for (int position = 0; position < scanner->layout.per_ring; position++) {
    const float *place = mi_scanner_position(scanner, position);
    double angle =
        atan2f(place[MI_X], -place[MI_Y]) - 2 * G_PI * position / scanner->layout.per_ring;
    x += cos(angle);
    y += sin(angle);
  }
  return round(1e4 * mi_degrees(atan2(y, x))) / 1e4;
}

static void put_scanner(GString *text, const MiScanner *scanner, const MiSinogramLayout *layout) {
  const MiScannerLayout *ring = &scanner->layout;
  double radius = mi_scanner_line_radius(scanner), front = MIN(ring->radius, radius);
  double length = fabs(mi_scanner_ring_z(scanner, ring->rings - 1) - mi_scanner_ring_z(scanner, 0));
  double bin_size = layout->bin_size > 0 ? layout->bin_size : mi_sinogram_central_bin_size(scanner);
  g_string_append(text, "Scanner parameters :=\n");
  put_number(text, "Number of rings", ring->rings);
  put_number(text, "Number of detectors per ring", ring->per_ring);
  put_number(text, "Inner ring diameter (cm)", front / 5);
  put_number(text, "Average depth of interaction (cm)", (radius - front) / 10);
  put_number(text, "Distance between rings (cm)",
             (length > 0 ? length / (ring->rings - 1) : ring->crystal_height) / 10);
  put_number(text, "Default bin size (cm)", bin_size / 10);
  put_number(text, "View offset (degrees)", view_offset(scanner));
  put_number(text, "Maximum number of non-arc-corrected bins",
             mi_sinogram_layout_resampled(layout, scanner, 0).radial_bins);
  put_number(text, "Default number of arc-corrected bins", layout->radial_bins);
  if (layout->tof_bins > 1) {
    put_number(text, "Maximum number of (unmashed) TOF time bins", layout->tof_bins);
    put_number(text, MI_STIR_TOF_WIDTH, layout->tof_bin_width);
    put_number(text, MI_STIR_TOF_FWHM, ring->tof_fwhm > 0 ? ring->tof_fwhm : -1);
  }
  g_string_append(text, "End scanner parameters :=\n");
  put_number(text, "effective central bin size (cm)", bin_size / 10);
}

static GString *start_header(const char *path, const MiSinogram *sinogram, const MiPetData *data) {
  g_autofree char *data_path = mi_path_with_ending(path, ".s");
  g_autofree char *name = g_strdelimit(g_strdup(data->scanner->name), ";\r\n", ' ');
  GString *text = g_string_new("!INTERFILE :=\n!imaging modality := PT\n");
  put_file(text, "name of data file", data_path);
  g_string_append_printf(text,
                         "originating system := %s\n"
                         "!GENERAL DATA :=\n"
                         "!GENERAL IMAGE DATA :=\n"
                         "!type of data := PET\n"
                         "imagedata byte order := LITTLEENDIAN\n"
                         "!PET STUDY (General) :=\n"
                         "!PET data type := Emission\n"
                         "applied corrections := {%s}\n"
                         "!number format := float\n"
                         "!number of bytes per pixel := 4\n",
                         name, sinogram->layout.bin_size > 0 ? "arc correction" : "None");
  put_axes(text, &sinogram->layout);
  put_scanner(text, data->scanner, &sinogram->layout);
  put_number(text, "number of time frames", 1);
  if (sinogram->duration > 0)
    put_number(text, "image duration (sec) [1]", sinogram->duration);
  if (data->half_life > 0)
    put_number(text, MI_STIR_HALF_LIFE " [1]", data->half_life);
  return text;
}

static gboolean write_part(const char *path, const MiSinogram *sinogram, const MiPetData *data,
                           const char *more_keys, GError **error) {
  const MiSinogramLayout *layout = &sinogram->layout;
  g_autofree char *data_path = mi_path_with_ending(path, ".s");
  g_autoptr(MiWriter) writer = mi_writer_new(data_path, error);
  for (int tof_bin = layout->tof_bins - 1; writer && tof_bin >= 0; tof_bin--)
    for (int i = 0; i < mi_sinogram_n_segments(layout); i++) {
      MiSegment segment = rising_segment(layout, i);
      gsize plane = tof_bin * sinogram->n_planes + segment.first_plane;
      mi_writer_put(writer, sinogram->values + plane * sinogram->n_cells,
                    segment.n_planes * sinogram->n_cells * sizeof(float));
    }
  g_autoptr(GString) text = start_header(path, sinogram, data);
  g_string_append_printf(text, "%s!END OF INTERFILE :=\n", more_keys);
  return writer && mi_writer_commit(writer, error) &&
         mi_file_write(path, text->str, text->len, error);
}

static gboolean header_describes(const char *path, const MiPetData *data) {
  const MiScanner *scanner = data->scanner;
  g_autoptr(GString) text = start_header(path, data->sinogram, data);
  g_autoptr(MiScanner) described = mi_stir_scanner(text->str, path, NULL);
  if (!described || described->n_detectors != scanner->n_detectors ||
      memcmp(described->active, scanner->active, scanner->n_detectors) != 0)
    return FALSE;
  double tolerance = SAME_PLACE * mi_scanner_pitch(scanner);
  for (gsize i = 0; i < 3 * (gsize)scanner->n_detectors; i++)
    if (fabsf(described->positions[i] - scanner->positions[i]) > tolerance)
      return FALSE;
  return TRUE;
}

gboolean mi_stir_write(const char *path, const MiPetData *data, GError **error) {
  if (!mi_keys_check_name(path, error))
    return FALSE;
  g_autoptr(MiOutputs) outputs = mi_outputs_begin();
  g_autoptr(GString) keys = g_string_new("");
  if (!header_describes(path, data)) {
    g_autofree char *scanner_path = mi_path_with_ending(path, "_scanner.json");
    put_file(keys, MI_OWN_KEY_MARK " scanner", scanner_path);
    if (!mi_scanner_write(scanner_path, data->scanner, error))
      return FALSE;
  }
  g_autofree char *scanner_key = g_strdup(keys->str);
  MiPetData parts = *data;
  for (int part = MI_PART_DELAYEDS; part < MI_N_PARTS; part++) {
    const MiSinogram *sinogram = *mi_pet_data_part(&parts, part);
    if (!sinogram)
      continue;
    g_autofree char *ending = g_strdup_printf("_%s.hs", mi_pet_parts[part].name);
    g_autofree char *part_path = mi_path_with_ending(path, ending);
    g_string_append(keys, MI_OWN_KEY_MARK " ");
    put_file(keys, mi_pet_parts[part].name, part_path);
    if (!write_part(part_path, sinogram, data, scanner_key, error))
      return FALSE;
  }
  return write_part(path, data->sinogram, data, keys->str, error) &&
         mi_outputs_commit(outputs, error);
}
