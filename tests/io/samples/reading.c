// Reads a file in every way that the programs would, and sums up what was read.
#include "io/ct/ct-file.h"
#include "io/pet/data.h"
#include "io/pet/psf-file.h"
#include "io/pet/scanner-file.h"
#include "io/samples/making.h"
#include "io/study-file.h"
#include "simulate/faults.h"
#include "simulate/shapes.h"
#include "study/lessons/lesson.h"
#include "study/simulate/settings.h"
#include "study/study.h"

#include <string.h>

// As one number that depends on each value and its place. `values` may be NULL.
static void add(json_t *found, const void *values, MiElement element, gsize count) {
  double sum = 0;
  for (gsize i = 0; values && i < count; i++)
    sum += mi_element_get(values, element, i) * (double)(i % 1009 + 1);
  json_array_append_new(found, mi_json_number(sum));
}

static void add_grid(json_t *found, const MiGrid *grid) {
  add(found, grid->size, MI_INT32, 3);
  add(found, grid->voxel, MI_FLOAT64, 3);
  add(found, grid->centre, MI_FLOAT64, 3);
}

static void add_image(json_t *found, const MiImage *image) {
  add_grid(found, &image->grid);
  add(found, image->values, MI_FLOAT32, mi_grid_count(&image->grid));
}

static gboolean read_facts(json_t *found, const char *path, GError **error) {
  g_autoptr(MiFacts) facts = mi_facts_new();
  if (!mi_file_describe(path, facts, NULL, error))
    return FALSE;
  // Texts name files.
  for (void *iter = json_object_iter(facts->json); iter;
       iter = json_object_iter_next(facts->json, iter))
    if (json_is_number(json_object_iter_value(iter)) || json_is_array(json_object_iter_value(iter)))
      json_array_append(found, json_object_iter_value(iter));
  return TRUE;
}

static gboolean read_image(json_t *found, const char *path, GError **error) {
  if (mi_image_needs_grid(path)) {
    g_autoptr(MiImage) image =
        mi_image_read_on_grid(path, &(MiGrid){{5, 4, 3}, {1, 1, 1}}, NULL, error);
    if (image)
      add_image(found, image);
    return image != NULL;
  }
  g_autoptr(GArray) frames = mi_dynamic_read(path, NULL, error);
  for (guint i = 0; frames && i < frames->len; i++) {
    add_image(found, mi_dynamic_at(frames, i)->image);
    add(found, &mi_dynamic_at(frames, i)->span, MI_FLOAT64, 2);
  }
  return frames != NULL;
}

static MiScanner *plain_scanner(void) {
  static MiScanner *scanner;
  return scanner ? scanner : (scanner = mi_scanner_read(made_path("plain.json"), NULL));
}

static void add_scanner(json_t *found, const MiScanner *scanner) {
  add(found, scanner->positions, MI_FLOAT32, 3 * (gsize)scanner->n_detectors);
  add(found, scanner->active, MI_UINT8, scanner->n_detectors);
}

static gboolean read_scanner(json_t *found, const char *path, GError **error) {
  g_autoptr(MiScanner) scanner = mi_scanner_read(path, error);
  if (scanner)
    add_scanner(found, scanner);
  return scanner != NULL;
}

static gboolean read_pet(json_t *found, const char *path, GError **error) {
  g_autoptr(MiPetData) data =
      mi_pet_data_read(path, &(MiPetReadOptions){plain_scanner()}, NULL, NULL);
  if (!data && !(data = mi_pet_data_read(path, NULL, NULL, error)))
    return FALSE;
  for (const MiEvents *list = data->events; list; list = list->delayeds) {
    add(found, list->times, MI_UINT32, list->count);
    add(found, list->pairs, MI_UINT32, 2 * list->count);
    add(found, list->ends, MI_FLOAT32, 6 * list->count);
    add(found, list->tof, MI_FLOAT32, list->count);
    add(found, list->background, MI_FLOAT32, list->count);
    add(found, list->weights, MI_FLOAT32, list->count);
  }
  if (data->histogram)
    add(found, data->histogram->values, MI_FLOAT32, data->histogram->count);
  if (data->sinogram)
    add(found, data->sinogram->values, MI_FLOAT32, data->sinogram->count);
  if (data->scanner)
    add_scanner(found, data->scanner);
  return TRUE;
}

static gboolean read_psf(json_t *found, const char *path, GError **error) {
  g_autoptr(MiPsf) psf = mi_psf_read(path, error);
  if (!psf)
    return FALSE;
  const int *size = psf->field.size;
  for (int axis = 0; axis < 3; axis++)
    add(found, psf->kernels.taps[axis], MI_FLOAT32, psf->kernels.length[axis]);
  add(found, psf->field.nodes, MI_FLOAT32,
      sizeof(MiPsfNode) / sizeof(float) * size[0] * size[1] * size[2]);
  return TRUE;
}

static gboolean read_ct(json_t *found, const char *path, GError **error) {
  g_autoptr(MiCtFile) file = mi_ct_file_read(path, NULL, NULL, error);
  if (!file)
    return FALSE;
  add(found, file->orbit.angles, MI_FLOAT64, file->orbit.views);
  add(found, file->orbit.offset, MI_FLOAT64, 2);
  g_autoptr(MiArray) mean =
      file->projections ? mi_frames_mean(file->projections, NULL, error) : NULL;
  if (mean)
    add(found, mean->values, MI_FLOAT32, mean->count);
  return mean || !file->projections;
}

static gboolean read_lesson(json_t *found, const char *path, GError **error) {
  g_autoptr(MiLesson) lesson = mi_lesson_read(path, error);
  for (guint i = 0; lesson && i < lesson->steps->len; i++) {
    const MiLessonStep *step = mi_lesson_step(lesson, i);
    json_array_append_new(found, mi_json_string(step->title));
    for (guint k = 0; k < step->controls->len; k++)
      for (GStrv stop = g_array_index(step->controls, MiLessonControl, k).values; stop && *stop;
           stop++)
        json_array_append_new(found, mi_json_string(*stop));
  }
  return lesson != NULL;
}

// A simulation takes as long as it is asked to, so only its texts are read.
static gboolean read_phantom(json_t *found, const MiSettings *settings, GError **error) {
  g_autoptr(GArray) shapes = mi_shapes_parse(mi_settings_text(settings, &mi_setting_shapes), error);
  g_autoptr(MiDamage) faults =
      shapes
          ? mi_faults_parse(mi_settings_text(settings, &mi_setting_faults), plain_scanner(), error)
          : NULL;
  g_autofree char *text = shapes ? mi_shapes_print(shapes) : NULL;
  json_array_append_new(found, mi_json_string(text));
  return faults != NULL;
}

// A mutated study must not lead to files other than the test's own.
static gboolean stays_at_home(const MiSettings *settings) {
  g_autoptr(GPtrArray) known = mi_study_all_settings(NULL);
  for (guint i = 0; i < known->len; i++) {
    const char *path = mi_settings_path(settings, known->pdata[i]);
    if (path && !g_str_has_prefix(path, mi_test_path(".")))
      return FALSE;
  }
  return TRUE;
}

static gboolean read_study(json_t *found, const char *path, GError **error) {
  if (mi_lesson_is_in(path))
    return read_lesson(found, path, error);
  g_autoptr(MiSettings) settings = mi_study_file_read(path, error);
  if (!settings || !stays_at_home(settings))
    return settings != NULL;
  g_autoptr(MiScan) scan = NULL;
  if (mi_study_is_simulated(settings)
          ? !mi_study_check(settings, mi_study_modality(settings), error) ||
                !read_phantom(found, settings, error)
          : !(scan = mi_scan_load(settings, NULL, NULL, error))) {
    g_prefix_error(error, "“%s”: ", path);
    return FALSE;
  }
  if (scan) {
    add_grid(found, &scan->grid);
    add(found, scan->frames ? scan->frames->data : NULL, MI_FLOAT64,
        scan->frames ? 2 * scan->frames->len : 0);
  }
  return TRUE;
}

static gboolean read_any(json_t *found, const char *path, GError **error) {
  static const struct {
    MiHolds holds;
    SampleReader *read;
  } readers[] = {
      {MI_HOLDS_IMAGE, read_image},
      {MI_HOLDS_PET_SCANNER, read_scanner},
      {MI_HOLDS_PET_DATA, read_pet},
      {MI_HOLDS_PSF, read_psf},
      {MI_HOLDS_CT_DATA | MI_HOLDS_CT_GEOMETRY, read_ct},
      {MI_HOLDS_STUDY, read_study},
  };
  MiHolds holds = 0;
  if (!mi_format_recognise(path, &holds, error))
    return FALSE;
  g_autoptr(GError) first = NULL;
  read_facts(found, path, &first);
  // A file that could hold several things need be only one of them.
  guint tried = 0, read = 0;
  g_autoptr(GError) later = NULL;
  for (gsize i = 0; i < G_N_ELEMENTS(readers); i++) {
    if (!(holds & readers[i].holds))
      continue;
    g_autoptr(GError) failure = NULL;
    gboolean done = readers[i].read(found, path, &failure);
    g_assert_true(done == !failure);
    tried++;
    read += done;
    if (!later)
      later = g_steal_pointer(&failure);
  }
  if (!first && (read > 0 || tried == 0))
    return TRUE;
  g_propagate_error(error, first ? g_steal_pointer(&first) : g_steal_pointer(&later));
  return FALSE;
}

gboolean read_angle_sample(json_t *found, const char *path, GError **error) {
  g_autoptr(MiArray) angles = mi_ct_read_angles(path, error);
  if (angles)
    add(found, angles->values, MI_FLOAT64, angles->count);
  return angles != NULL;
}

char *sample_read(const Sample *sample, const char *path, GError **error) {
  g_autoptr(json_t) found = json_array();
  return (sample->read ? sample->read : read_any)(found, path, error) ? mi_json_print(found) : NULL;
}
