// Files from files, and from the built-in examples.
#include "cli/command.h"
#include "io/file.h"
#include "io/image/grid-json.h"
#include "study/examples.h"
#include "study/pet/convert-stream.h"

// The image on the grid that the flags ask for: placed there if it has no geometry, else resampled.
static MiImage *read_on_grid(MiInvocation *invocation, const char *path, GError **error) {
  const MiSettings *settings = invocation->study;
  if (!mi_study_check(settings, mi_study_modality(settings), error))
    return NULL;
  g_autoptr(MiImage) image =
      mi_study_open_image(path, settings, invocation->cache, invocation->task, error);
  if (!image)
    return NULL;
  if (!image->grid_known)
    mi_task_note(invocation->task, _("“%s” has no voxel size; 1 mm is assumed (--voxel)."), path);
  MiGrid grid;
  if (!mi_study_choose_grid(settings, &image->grid, &grid, invocation->cache, invocation->task,
                            error))
    return NULL;
  return mi_grid_equal(&image->grid, &grid) ? g_steal_pointer(&image)
                                            : mi_image_resample(image, &grid, error);
}

static gboolean convert_image(MiInvocation *invocation, const char *path, GError **error) {
  g_autoptr(MiImage) image = read_on_grid(invocation, path, error);
  if (!image)
    return FALSE;
  return mi_path_has_suffix(invocation->output, ".json")
             ? mi_grid_json_write(invocation->output, &image->grid, error)
             : mi_invocation_write_image(invocation, image, error);
}

// A file that could be an image or data is an image, unless flags of a modality come with it.
static gboolean is_image_conversion(const MiInvocation *invocation, MiHolds holds) {
  g_autoptr(GPtrArray) about_images = g_ptr_array_new();
  MI_SETTING_LIST_ADD(about_images, &mi_setting_grid, &mi_setting_size, &mi_setting_voxel,
                      &mi_setting_centre);
  g_autoptr(GPtrArray) keys = mi_settings_keys(invocation->study);
  for (guint i = 0; i < keys->len; i++)
    if (!mi_setting_list_find(about_images, keys->pdata[i]))
      return FALSE;
  return (holds & MI_HOLDS_IMAGE) != 0;
}

static gboolean convert(MiInvocation *invocation, GError **error) {
  const char *path = invocation->files->len > 0 ? invocation->files->pdata[0] : NULL;
  MiHolds holds = 0;
  if (path && !mi_format_recognise(path, &holds, error))
    return FALSE;
  if (is_image_conversion(invocation, holds))
    return convert_image(invocation, path, error);
  if (holds & (MI_HOLDS_PET_DATA | MI_HOLDS_CT_DATA)) {
    mi_settings_set(invocation->study, mi_setting_data.key, path);
  } else if (path) {
    g_autoptr(GPtrArray) images = g_ptr_array_new_with_free_func(g_free);
    if (!mi_study_add_files(invocation->study, (const char *[]){path, NULL}, images, error))
      return FALSE;
    if (images->len > 0)
      return convert_image(invocation, path, error);
  }
  if (mi_path_has_suffix(invocation->output, ".michelo"))
    return mi_study_save(invocation->output, invocation->study, error);
  if (mi_pet_can_stream(invocation->study, invocation->output))
    return mi_pet_convert_stream(invocation->study, invocation->output, invocation->summary,
                                 invocation->task, error);
  g_autoptr(MiScan) scan = mi_invocation_load(invocation, error);
  if (!scan)
    return FALSE;
  mi_facts_merge(invocation->summary, scan->facts);
  return scan->modality->convert(scan, invocation->output, invocation->task, error);
}

const MiCommand mi_command_convert = {
    .name = "convert",
    .synopsis = "IN [FLAG...] -o OUT",
    .summary = N_("Converts between formats, event lists to histograms included"),
    .takes_study = TRUE,
    .max_files = 1,
    .output = MI_OUTPUT_REQUIRED,
    .run = convert,
};

static gboolean write_example(MiInvocation *invocation, GError **error) {
  const MiExample *example = mi_example_find(invocation->files->pdata[0], error);
  g_autoptr(MiSettings) settings =
      example ? mi_example_make(example, invocation->output, invocation->task, error) : NULL;
  if (!settings)
    return FALSE;
  g_autofree char *study = g_strdup_printf("%s/%s.michelo", invocation->output, example->name);
  mi_facts_add_text(invocation->summary, "study", _("Study"), study);
  return mi_study_save(study, settings, error);
}

const MiCommand mi_command_example = {
    .name = "example",
    .synopsis = "NAME -o FOLDER",
    .summary = N_("Writes the files and the study of a built-in example"),
    .min_files = 1,
    .max_files = 1,
    .output = MI_OUTPUT_REQUIRED,
    .run = write_example,
};
