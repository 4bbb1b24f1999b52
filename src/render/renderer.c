#include "render/renderer-private.h"

struct _MiRenderer {
  GObject parent_instance;
  MiWorker *worker;
  MiPainter *painter;
  MiSharing *sharing;
  GError *unshared; // why there is no painter, or no sharing
  char *device_id;
  GTask *opening; // the latest, not owned
  MiRendererStatus status;
};

G_DEFINE_FINAL_TYPE(MiRenderer, mi_renderer, G_TYPE_OBJECT)

static guint status_changed;

// What the worker found when it opened a device.
typedef struct {
  char *id;
  const MiDevice *device;
  gboolean shares;
  GError *unshared;
} Opening;

static void opening_free(gpointer data) {
  Opening *opening = data;
  g_free(opening->id);
  g_clear_error(&opening->unshared);
  g_free(opening);
}

static MiCompute *open_device(GTask *task, GError **error) {
  MiRenderer *self = g_task_get_source_object(task);
  Opening *opening = g_task_get_task_data(task);
  MiCompute *compute = NULL;
  opening->device = mi_device_choose(opening->id, error);
  if (opening->device && self->sharing)
    compute = mi_sharing_open(self->sharing, opening->device, &opening->unshared);
  opening->shares = compute != NULL;
  if (opening->device && !compute)
    compute = mi_compute_new(opening->device, NULL, error);
  if (compute)
    g_task_return_boolean(task, TRUE);
  else
    g_task_return_error(task, g_error_copy(*error));
  return compute;
}

// Takes over `reason`.
static void set_path(MiRenderer *self, MiTexturePath path, char *reason) {
  self->status.path = path;
  g_free(self->status.reason);
  self->status.reason = reason;
  g_signal_emit(self, status_changed, 0);
}

static void on_opened(GObject *source, GAsyncResult *result, gpointer user_data) {
  MiRenderer *self = MI_RENDERER(source);
  if (G_TASK(result) != self->opening)
    return;
  const Opening *opening = g_task_get_task_data(g_steal_pointer(&self->opening));
  if (g_task_propagate_boolean(G_TASK(result), &self->status.error))
    self->status.device = opening->device;

  const GError *unshared = self->unshared ? self->unshared : opening->unshared;
  if (opening->shares)
    set_path(self, MI_TEXTURES_SHARED,
             g_strdup_printf(_("Kernels write slices straight into textures (%s). A test pattern "
                               "arrived intact."),
                             mi_sharing_interface(self->sharing)));
  else
    set_path(self, self->painter ? MI_TEXTURES_COPIED : MI_TEXTURES_NONE,
             g_strdup(unshared ? unshared->message : _("There is no device to share them with.")));
}

static void open_in_background(MiRenderer *self) {
  g_autoptr(GTask) task = g_task_new(self, NULL, on_opened, NULL);
  Opening *opening = g_new0(Opening, 1);
  opening->id = g_strdup(self->device_id);
  g_task_set_task_data(task, opening, opening_free);
  self->opening = task;
  mi_worker_open(self->worker, task, open_device);
  self->status.device = NULL;
  g_clear_error(&self->status.error);
  set_path(self, MI_TEXTURES_PENDING, NULL);
}

// MICHELO_TEXTURES is a way round a faulty driver.
static void start_gl(MiRenderer *self, GdkDisplay *display) {
  const char *wish = g_getenv("MICHELO_TEXTURES");
  gboolean wants_none = g_strcmp0(wish, "none") == 0;
  if (!wants_none && !(self->painter = mi_painter_new(display, &self->unshared)))
    g_prefix_error_literal(&self->unshared, _("OpenGL cannot be used: "));
  else if (wants_none || g_strcmp0(wish, "copy") == 0)
    g_set_error(&self->unshared, MI_ERROR, MI_ERROR_SETTING,
                _("The environment sets MICHELO_TEXTURES=%s."), wish);
  else
    self->sharing = mi_sharing_new(display, &self->unshared);
}

// Over software OpenGL, GTK's own OpenGL renderer takes several times as long for a frame as its
// cairo renderer. GTK reads this key when it realises a window.
static void choose_compositor(MiRenderer *self, GdkDisplay *display) {
  if (!g_getenv("GSK_RENDERER") && (!self->painter || mi_painter_is_software(self->painter)))
    g_object_set_data_full(G_OBJECT(display), "gsk-renderer", g_strdup("cairo"), g_free);
}

MiRenderer *mi_renderer_new(GdkDisplay *display) {
  MiRenderer *self = g_object_new(MI_TYPE_RENDERER, NULL);
  mi_share_expose_gl();
  start_gl(self, display);
  choose_compositor(self, display);
  open_in_background(self);
  return self;
}

MiWorker *mi_renderer_get_worker(MiRenderer *self) {
  return self->worker;
}

MiPainter *mi_renderer_get_painter(MiRenderer *self) {
  return self->painter;
}

MiSharing *mi_renderer_get_sharing(MiRenderer *self) {
  return self->sharing;
}

void mi_renderer_use_device(MiRenderer *self, const char *id) {
  if (g_strcmp0(id, self->device_id) == 0)
    return;
  g_free(self->device_id);
  self->device_id = g_strdup(id);
  open_in_background(self);
}

const MiRendererStatus *mi_renderer_get_status(MiRenderer *self) {
  return &self->status;
}

const char *mi_texture_path_label(MiTexturePath path) {
  static const char *const labels[] = {
      [MI_TEXTURES_PENDING] = N_("Starting…"),
      [MI_TEXTURES_SHARED] = N_("Shared textures"),
      [MI_TEXTURES_COPIED] = N_("Copied textures"),
      [MI_TEXTURES_NONE] = N_("Drawn without OpenGL"),
  };
  return _(labels[path]);
}

void mi_renderer_report_sharing_lost(MiRenderer *self, const GError *cause) {
  if (self->status.path == MI_TEXTURES_SHARED)
    set_path(self, MI_TEXTURES_COPIED,
             g_strdup_printf(_("Sharing stopped working. %s"), cause->message));
}

void mi_renderer_shut_down(MiRenderer *self) {
  self->opening = NULL;
  mi_worker_stop(self->worker);
  g_clear_pointer(&self->sharing, mi_sharing_free);
  g_clear_pointer(&self->painter, mi_painter_unref);
}

static void mi_renderer_dispose(GObject *object) {
  mi_renderer_shut_down(MI_RENDERER(object));
  G_OBJECT_CLASS(mi_renderer_parent_class)->dispose(object);
}

static void mi_renderer_finalize(GObject *object) {
  MiRenderer *self = MI_RENDERER(object);
  mi_worker_free(self->worker);
  g_clear_error(&self->unshared);
  g_clear_error(&self->status.error);
  g_free(self->status.reason);
  g_free(self->device_id);
  G_OBJECT_CLASS(mi_renderer_parent_class)->finalize(object);
}

static void mi_renderer_class_init(MiRendererClass *class) {
  G_OBJECT_CLASS(class)->dispose = mi_renderer_dispose;
  G_OBJECT_CLASS(class)->finalize = mi_renderer_finalize;
  status_changed = g_signal_new("status-changed", MI_TYPE_RENDERER, G_SIGNAL_RUN_LAST, 0, NULL,
                                NULL, NULL, G_TYPE_NONE, 0);
}

static void mi_renderer_init(MiRenderer *self) {
  self->worker = mi_worker_new();
}
