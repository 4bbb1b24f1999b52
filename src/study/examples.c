#include "study/examples.h"

#include "io/file.h"
#include "study/simulate/simulation.h"
#include "study/study.h"

#include <errno.h>

const MiExample *mi_example_at(guint index) {
  const MiExample *const tables[] = {mi_modality_pet.examples, mi_modality_ct.examples,
                                     mi_simulation_examples};
  for (gsize i = 0; i < G_N_ELEMENTS(tables); i++)
    for (const MiExample *example = tables[i]; example->name; example++)
      if (index-- == 0)
        return example;
  return NULL;
}

const MiExample *mi_example_find(const char *name, GError **error) {
  g_autoptr(GString) names = g_string_new("");
  const MiExample *example = NULL;
  for (guint i = 0; (example = mi_example_at(i)); i++) {
    if (g_ascii_strcasecmp(example->name, name) == 0)
      return example;
    g_string_append_printf(names, i == 0 ? "%s" : ", %s", example->name);
  }
  return mi_fail_null(error, MI_ERROR_SETTING, _("There is no example “%s”. The examples are %s."),
                      name, names->str);
}

MiSettings *mi_example_make(const MiExample *example, const char *folder, const MiTask *task,
                            GError **error) {
  g_autofree char *place =
      folder ? g_canonicalize_filename(folder, NULL)
             : g_build_filename(g_get_user_data_dir(), "michelo", "examples", example->name, NULL);
  if (g_mkdir_with_parents(place, 0777) != 0)
    return mi_fail_null(error, MI_ERROR_FORMAT, _("The folder “%s” cannot be made: %s."), place,
                        g_strerror(errno));
  g_autoptr(MiSettings) settings = mi_settings_new();
  g_autoptr(MiOutputs) outputs = mi_outputs_begin();
  return example->make(place, settings, task, error) && mi_outputs_commit(outputs, error)
             ? g_steal_pointer(&settings)
             : NULL;
}
