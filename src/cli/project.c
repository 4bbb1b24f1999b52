// The forward projection and its adjoint.
#include "cli/command.h"

static const MiSetting image_option = {
    .key = "image",
    .label = N_("Image"),
    .help = N_("The image to project. --voxel and --centre place one that has no geometry"),
    .kind = MI_SETTING_FILE,
};

// The device's failure comes first: whatever else went wrong may have followed from it.
static gboolean finish(MiCompute *compute, GError *failure, GError **error) {
  if (!mi_compute_finish(compute, error))
    return FALSE;
  if (failure)
    g_propagate_error(error, g_error_copy(failure));
  return failure == NULL;
}

// An image is projected on its own grid. Only one without geometry takes it from the flags.
static MiImage *open_image(MiInvocation *invocation, GError **error) {
  const char *path = mi_settings_text(invocation->options, &image_option);
  MiSettings *study = invocation->study;
  if (!path)
    return mi_fail_null(error, MI_ERROR_MISSING, _("Name the image to project with --image."));
  if (!mi_study_check(study, mi_study_modality(study), error))
    return NULL;
  g_autoptr(MiImage) image =
      mi_study_open_image(path, study, invocation->cache, invocation->task, error);
  if (image && !image->grid_known)
    return mi_fail_null(
        error, MI_ERROR_MISSING,
        _("“%s” does not say how large its voxels are. Give --voxel VX,VY,VZ in mm."), path);
  if (image && !mi_settings_text(study, &mi_setting_grid) &&
      !mi_settings_text(study, &mi_setting_size))
    mi_settings_set(study, mi_setting_grid.key, path);
  return g_steal_pointer(&image);
}

static gboolean project(MiInvocation *invocation, GError **error) {
  g_autoptr(MiImage) image = open_image(invocation, error);
  g_autoptr(MiScan) scan = image ? mi_invocation_load(invocation, error) : NULL;
  if (scan && scan->has_grid && !mi_grid_equal(&image->grid, &scan->grid))
    mi_task_note(
        invocation->task,
        _("The image has a geometry of its own, and is projected on that, not on the grid given."));
  g_autoptr(MiCompute) compute = scan ? mi_invocation_compute(invocation, error) : NULL;
  if (!compute)
    return FALSE;
  mi_facts_merge(invocation->summary, scan->facts);
  g_autoptr(GError) failure = NULL;
  scan->modality->project(scan, image, invocation->output, compute, invocation->task, &failure);
  return finish(compute, failure, error);
}

const MiCommand mi_command_project = {
    .name = "project",
    .synopsis = "--image FILE [FLAG...] -o OUT",
    .summary = N_("Projects an image forward"),
    .takes_study = TRUE,
    .output = MI_OUTPUT_REQUIRED,
    .options = (const MiSetting *const[]){&image_option, NULL},
    .run = project,
};

static gboolean backproject(MiInvocation *invocation, GError **error) {
  g_autoptr(MiScan) scan =
      mi_image_format_for(invocation->output, error) ? mi_invocation_load(invocation, error) : NULL;
  g_autoptr(MiCompute) compute = scan ? mi_invocation_compute(invocation, error) : NULL;
  if (!compute)
    return FALSE;
  mi_facts_merge(invocation->summary, scan->facts);
  g_autoptr(GError) failure = NULL;
  g_autoptr(MiImage) image = scan->modality->backproject(scan, compute, invocation->task, &failure);
  return finish(compute, failure, error) && mi_invocation_write_image(invocation, image, error);
}

const MiCommand mi_command_backproject = {
    .name = "backproject",
    .synopsis = "--data FILE [FLAG...] -o OUT",
    .summary = N_("Applies the adjoint of the forward projection"),
    .takes_study = TRUE,
    .output = MI_OUTPUT_REQUIRED,
    .run = backproject,
};
