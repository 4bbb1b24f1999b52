// The forward projection and its adjoint.
#include "cli/command.h"
#include "study/context.h"

static const MiSetting image_option = {
    .key = "image",
    .label = N_("Image"),
    .help = N_("The image to project. --voxel and --centre place one that has no geometry"),
    .kind = MI_SETTING_FILE,
};

typedef struct {
  MiInvocation *invocation;
  const MiScan *scan;
  MiImage *image; // given, or made
} Projection;

static gboolean carry_out(Projection *projection, MiScanWork work, GError **error) {
  MiInvocation *invocation = projection->invocation;
  g_autoptr(MiCompute) compute = mi_invocation_compute(invocation, error);
  mi_facts_merge(invocation->summary, projection->scan->facts);
  return compute &&
         mi_scan_work(projection->scan, compute, work, projection, invocation->task, error);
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
  if (image)
    mi_study_suggest_grid_of(study, path);
  return g_steal_pointer(&image);
}

static void write_projection(MiCompute *context, gpointer data, GError **error) {
  const Projection *self = data;
  self->scan->modality->project(self->scan, self->image, self->invocation->output, context,
                                self->invocation->task, error);
}

static gboolean project(MiInvocation *invocation, GError **error) {
  g_autoptr(MiImage) image = open_image(invocation, error);
  g_autoptr(MiScan) scan = image ? mi_invocation_load(invocation, error) : NULL;
  if (scan && scan->has_grid && !mi_grid_equal(&image->grid, &scan->grid))
    mi_task_note(
        invocation->task,
        _("The image has a geometry of its own, and is projected on that, not on the grid given."));
  return scan && carry_out(&(Projection){invocation, scan, image}, write_projection, error);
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

static void make_backprojection(MiCompute *context, gpointer data, GError **error) {
  Projection *self = data;
  g_clear_pointer(&self->image, mi_image_unref);
  self->image =
      self->scan->modality->backproject(self->scan, context, self->invocation->task, error);
}

static gboolean backproject(MiInvocation *invocation, GError **error) {
  g_autoptr(MiScan) scan =
      mi_image_format_for(invocation->output, error) ? mi_invocation_load(invocation, error) : NULL;
  Projection projection = {invocation, scan};
  gboolean is_done = scan && carry_out(&projection, make_backprojection, error);
  g_autoptr(MiImage) image = projection.image;
  return is_done && mi_invocation_write_image(invocation, image, error);
}

const MiCommand mi_command_backproject = {
    .name = "backproject",
    .synopsis = "--data FILE [FLAG...] -o OUT",
    .summary = N_("Applies the adjoint of the forward projection"),
    .takes_study = TRUE,
    .output = MI_OUTPUT_REQUIRED,
    .run = backproject,
};
