#include "io/pet/siemens.h"

#include "io/file.h"
#include "io/neighbour.h"
#include "io/pet/scanner-file.h"
#include "io/text.h"

#include <math.h>
#include <string.h>

#define HEADER_SUFFIX ".hdr"
#define DATA_FILE_KEY "name of data file"
#define WORD_SIZE_KEY "%LM event and tag words format (bits)"
#define DICOM_PREAMBLE 128
#define TRAILER_REACH ((gsize)1 << 20)
#define MAX_TOF_BINS 1023
#define MEAN_DEPTH 7

// With the sinograms that 32-bit list mode addresses, for files without a header.
typedef struct {
  const char *number, *preset;
  MiSinogramLayout layout;
} System;

static const System systems[] = {
    {"2008", "mmr", {504, 64, 1, 60, 1, 344, 1}},
    {"1104", "mct", {672, 55, 11, 49, 2, 400, 13}},
    {"1208", "vision", {798, 80, 19, 79, 8, 520, 33}},
};

// The Interfile text in the DICOM part, or NULL. `length` receives that of the payload before it.
static char *find_trailer(const guint8 *bytes, gsize size, gsize *length) {
  static const guint8 mark[DICOM_PREAMBLE + 4] = {[DICOM_PREAMBLE] = 'D', 'I', 'C', 'M'};
  gsize reach = MIN(size, TRAILER_REACH);
  const guint8 *end = bytes + size, *start = memmem(end - reach, reach, mark, sizeof mark);
  const guint8 *text = start ? memmem(start, end - start, "INTERFILE", strlen("INTERFILE")) : NULL;
  if (!text)
    return NULL;
  const guint8 *stop = text;
  while (stop < end && (*stop >= ' ' || g_ascii_isspace(*stop)))
    stop++;
  *length = start - bytes;
  return mi_text_decode(text, stop - text);
}

static gboolean is_header(const char *text) {
  return text && strcasestr(text, "INTERFILE") && strstr(text, ":=");
}

static gboolean is_list_header(const char *text) {
  return is_header(text) && (strcasestr(text, "PETLINK") || strcasestr(text, "CoincidenceList") ||
                             strcasestr(text, "LM event and tag words"));
}

static gboolean find_parts(MiSiemensFile *file, const char *path, GError **error) {
  const MiFormat *format = mi_format_recognise(path, NULL, NULL);
  g_autofree char *usual = g_strconcat(path, HEADER_SUFFIX, NULL),
                  *beside = mi_path_as_stored(usual), *text = NULL;
  if (!(file->data = mi_file_map(path, error)))
    return FALSE;
  const guint8 *bytes = g_bytes_get_data(file->data, &file->length);
  g_autofree char *head = mi_text_decode(bytes, MIN(file->length, TRAILER_REACH / 16));
  gboolean alone =
      format != &mi_format_ptd && !is_header(head) && !mi_path_has_suffix(path, HEADER_SUFFIX);
  file->header_path = g_strdup(alone ? beside : path);
  file->data_path = g_strdup(path);
  if (format == &mi_format_ptd && !(text = find_trailer(bytes, file->length, &file->length)))
    return mi_fail(error, MI_ERROR_FORMAT,
                   _("“%s” is cut short or no .ptd file: it does not end with a DICOM part that "
                     "holds an Interfile header."),
                   path);
  if (alone && !g_file_test(beside, G_FILE_TEST_EXISTS))
    return TRUE;
  if (!text && !(text = mi_text_read(file->header_path, error)))
    return FALSE;
  file->keys = mi_keys_parse(text, file->header_path);
  if (alone || format == &mi_format_ptd)
    return TRUE;
  g_free(file->data_path);
  g_clear_pointer(&file->data, g_bytes_unref);
  file->data_path = mi_keys_file(&file->keys, DATA_FILE_KEY);
  if (file->data_path && (file->data = mi_file_map(file->data_path, &file->keys.error)))
    file->length = g_bytes_get_size(file->data);
  return TRUE;
}

// The sizes come from the scanner given, and are otherwise the mMR's.
static const System *assume_layout(MiSinogramLayout *layout, const MiScanner *scanner) {
  for (const System *system = systems; system < systems + G_N_ELEMENTS(systems); system++)
    if (!scanner || !scanner->layout.radial_bins ||
        mi_sinogram_layout_check_fit(&system->layout, scanner, "", NULL)) {
      *layout = system->layout;
      return system;
    }
  *layout = mi_sinogram_layout_full(scanner);
  return NULL;
}

static const System *identify(const MiKeys *keys, const MiSinogramLayout *layout, int views) {
  for (const System *system = systems; system < systems + G_N_ELEMENTS(systems); system++)
    if (layout->rings == system->layout.rings &&
        (mi_keys_mention(keys, "originating system", system->number) ||
         (layout->radial_bins == system->layout.radial_bins &&
          views == mi_sinogram_n_views(&system->layout))))
      return system;
  return NULL;
}

static const System *read_layout(MiSiemensFile *file, const MiScanner *given, gboolean sinogram) {
  MiKeys *keys = &file->keys;
  MiSinogramLayout *layout = &file->layout;
  const int most = MI_MAX_HEADER_SIZE / 2;
  int views =
      mi_keys_integer(keys, sinogram ? "matrix size [2]" : "%number of views", 1, most, NAN);
  layout->radial_bins =
      mi_keys_integer(keys, sinogram ? "matrix size [1]" : "%number of projections", 1, most, NAN);
  layout->rings = mi_keys_integer(keys, "number of rings", 1, most / 2, NAN);
  layout->span = mi_keys_integer(keys, "%axial compression", 1, 2 * layout->rings + 1, 1);
  layout->max_ring_difference =
      mi_keys_integer(keys, "%maximum ring difference", 0, layout->rings - 1, NAN);
  layout->tof_bins = MAX(mi_keys_integer(keys, "%number of TOF time bins", 0, MAX_TOF_BINS, 1), 1);
  if (sinogram && mi_keys_mention(keys, "applied corrections", "arc"))
    layout->bin_size = mi_keys_number(keys, "scale factor (mm/pixel) [1]", 1e-6, 1e6, NAN);
  const System *system = identify(keys, layout, views);
  layout->per_ring = system ? system->layout.per_ring : given ? given->layout.per_ring : 2 * views;
  layout->mashing = (layout->per_ring / 2 + views - 1) / views;
  if (mi_sinogram_n_views(layout) != views)
    mi_keys_fail(keys, _("Its %d views do not fit a ring of %d positions."), views,
                 layout->per_ring);
  if (layout->radial_bins >= layout->per_ring && !layout->bin_size)
    mi_keys_fail(keys,
                 _("It has %d radial bins for %d views. If those are mashed, name the scanner "
                   "(“--scanner”)."),
                 layout->radial_bins, views);
  if (layout->tof_bins % 2 == 0)
    mi_keys_fail(keys, _("It has %d TOF bins, but the order of an even number is not known."),
                 layout->tof_bins);
  return system;
}

static void check_coding(MiKeys *keys) {
  if (mi_keys_integer(keys, WORD_SIZE_KEY, 32, 64, 32) != 32)
    mi_keys_fail(keys, "%s", _(MI_PETLINK_64_REFUSAL));
  if (mi_keys_mention(keys, "%compression", "on") && !mi_keys_mention(keys, "%compression", "non"))
    mi_keys_fail(keys, _("The data are compressed in a coding that is not public. Have Siemens’ "
                         "tools uncompress them first."));
}

// Headers do not state the width, but all their bins together span the scanner's window.
static gboolean find_tof_width(MiSiemensFile *file, const MiPetSource *source, GError **error) {
  MiSinogramLayout *layout = &file->layout;
  const MiScanner *candidates[] = {file->scanner, source->scanner};
  for (gsize i = 0; i < G_N_ELEMENTS(candidates); i++)
    if (candidates[i] && candidates[i]->layout.tof_bins && candidates[i]->layout.tof_bin_width)
      layout->tof_bin_width =
          candidates[i]->layout.tof_bin_width * candidates[i]->layout.tof_bins / layout->tof_bins;
  const char *stated = mi_settings_lookup(source->settings, "tof-bin-width");
  return layout->tof_bins == 1 || layout->tof_bin_width > 0 ||
         (stated && mi_text_to_number(stated, &layout->tof_bin_width)) ||
         mi_fail(error, MI_ERROR_MISSING,
                 _("“%s” has %d TOF bins, and does not say how wide they are. Give that in ps "
                   "(“--tof-bin-width”)."),
                 source->path, layout->tof_bins);
}

static gboolean scanner_from_header(MiSiemensFile *file, GError **error) {
  MiKeys *keys = &file->keys;
  MiRingGeometry ring = {
      .radius = 10 * mi_keys_number(keys, "gantry crystal radius (cm)", 0, 1e6, 0),
      .depth = MEAN_DEPTH,
      .ring_pitch = 10 * mi_keys_number(keys, "distance between rings (cm)", 0, 1e6, 0),
  };
  return mi_keys_finish(keys, error) &&
         (!ring.radius || !ring.ring_pitch ||
          (file->scanner = mi_scanner_for_sinogram(_("Siemens, from the header"), &file->layout,
                                                   &ring, error)));
}

gboolean mi_siemens_open(MiSiemensFile *file, const MiPetSource *source, gboolean sinogram,
                         GError **error) {
  if (!find_parts(file, source->path, error))
    return FALSE;
  MiKeys *keys = &file->keys;
  if (!keys->entries && sinogram)
    return mi_fail(error, MI_ERROR_MISSING,
                   _("“%s” cannot be read without its header: open that (.s.hdr or .hs)."),
                   source->path);
  if (keys->entries) {
    check_coding(keys);
    file->half_life = mi_keys_number(keys, "isotope gamma halflife (sec)", 0, G_MAXDOUBLE, 0);
  }
  const System *system = keys->entries ? read_layout(file, source->scanner, sinogram)
                                       : assume_layout(&file->layout, source->scanner);
  g_autofree char *quoted = g_strdup_printf("“%s”", source->path);
  return mi_keys_finish(keys, error) &&
         (!system || (file->scanner = mi_scanner_read(system->preset, error))) &&
         find_tof_width(file, source, error) && mi_sinogram_layout_check(&file->layout, error) &&
         (!source->scanner ||
          mi_sinogram_layout_check_fit(&file->layout, source->scanner, quoted, error)) &&
         (system || !keys->entries || scanner_from_header(file, error));
}

void mi_siemens_clear(MiSiemensFile *file) {
  mi_keys_clear(&file->keys);
  g_free(file->header_path);
  g_free(file->data_path);
  g_clear_pointer(&file->data, g_bytes_unref);
  g_clear_pointer(&file->scanner, mi_scanner_unref);
}

gboolean mi_siemens_write_header(const char *path, const MiSinogramLayout *layout, GError **error) {
  g_autofree char *name = g_path_get_basename(path);
  g_autofree char *header_path = g_strconcat(path, HEADER_SUFFIX, NULL);
  g_autofree char *text = g_strdup_printf("!INTERFILE:=\n"
                                          "%%SMS-MI header name space:=PETLINK bin address\n"
                                          "data format:=CoincidenceList\n" DATA_FILE_KEY ":=%s\n"
                                          "%s:=32\n"
                                          "%%axial compression:=%d\n"
                                          "%%number of TOF time bins:=%d\n"
                                          "number of rings:=%d\n"
                                          "%%maximum ring difference:=%d\n"
                                          "%%number of views:=%d\n"
                                          "%%number of projections:=%d\n",
                                          name, WORD_SIZE_KEY, layout->span, layout->tof_bins,
                                          layout->rings, layout->max_ring_difference,
                                          mi_sinogram_n_views(layout), layout->radial_bins);
  return mi_file_write(header_path, text, strlen(text), error);
}

static char *read_trailer(const char *path) {
  g_autoptr(GBytes) file = mi_file_map(path, NULL);
  gsize length = 0;
  return file ? find_trailer(g_bytes_get_data(file, NULL), g_bytes_get_size(file), &length) : NULL;
}

gboolean mi_ptd_is_binned(const char *path) {
  g_autofree char *text = read_trailer(path);
  return text && !is_list_header(text);
}

static gboolean recognise_ptd(const MiProbe *probe) {
  g_autofree char *text =
      mi_path_has_suffix(probe->path, ".ptd") ? read_trailer(probe->path) : NULL;
  return text != NULL;
}

static gboolean recognise_list_header(const MiProbe *probe) {
  return is_list_header(probe->text);
}

static gboolean recognise_sinogram_header(const MiProbe *probe) {
  if (!is_header(probe->text) || is_list_header(probe->text))
    return FALSE;
  g_auto(MiKeys) keys = mi_keys_parse(probe->text, probe->path);
  return mi_keys_text(&keys, "%axial compression") && mi_keys_text(&keys, "matrix size [1]") &&
         !mi_keys_mention(&keys, "data format", "image");
}

const MiFormat mi_format_petlink_header = {
    .name = "petlink-header",
    .title = N_("Header of Siemens PETLINK list mode"),
    .suffixes = ".l.hdr",
    .holds = MI_HOLDS_PET_DATA,
    .recognise = recognise_list_header,
    .describe = mi_pet_file_describe,
};

const MiFormat mi_format_siemens_sinogram = {
    .name = "siemens-sinogram",
    .title = N_("Siemens sinogram"),
    .suffixes = ".s.hdr .s",
    .holds = MI_HOLDS_PET_DATA,
    .recognise = recognise_sinogram_header,
    .describe = mi_pet_file_describe,
};

const MiFormat mi_format_ptd = {
    .name = "siemens-ptd",
    .title = N_("Siemens raw data (list mode or sinogram)"),
    .suffixes = ".ptd",
    .holds = MI_HOLDS_PET_DATA,
    .recognise = recognise_ptd,
    .describe = mi_pet_file_describe,
};
