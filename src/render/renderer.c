#include "render/renderer-private.h"

#include <time.h>

#define DISPLAY_SHARE 0.08
#define MOST_SECONDS_BETWEEN_TURNS 1.0

struct _MiRenderer {
  GObject parent_instance;
  MiWorker *worker;
  MiPainter *painter;
  MiSharing *sharing;
  GError *unshared; // why there is no painter, or no sharing
  char *device_id;
  guint choices; // of a device, so far
  MiRendererStatus status;
  double turn_time, turn_cost; // as of the latest turn
};

G_DEFINE_FINAL_TYPE(MiRenderer, mi_renderer, G_TYPE_OBJECT)

static guint status_changed;

// A device that the worker is to open, and to open again if it is lost.
typedef struct {
  MiRenderer *renderer; // which outlives the worker's thread
  guint number;
  char *id;
  gboolean has_reported;
} Choice;

// What the worker found there.
typedef struct {
  MiRenderer *renderer;
  guint number;
  const MiDevice *device;
  gboolean shares;
  GError *error, *unshared;
} Report;

static void choice_free(gpointer data) {
  Choice *choice = data;
  g_free(choice->id);
  g_free(choice);
}

static void report_free(gpointer data) {
  Report *report = data;
  g_object_unref(report->renderer);
  g_clear_error(&report->error);
  g_clear_error(&report->unshared);
  g_free(report);
}

// Takes over `reason`.
static void set_path(MiRenderer *self, MiTexturePath path, char *reason) {
  self->status.path = path;
  g_free(self->status.reason);
  self->status.reason = reason;
  g_signal_emit(self, status_changed, 0);
}

static gboolean take_report(gpointer data) {
  Report *report = data;
  MiRenderer *self = report->renderer;
  if (report->number != self->choices)
    return G_SOURCE_REMOVE;
  self->status.device = report->device;
  g_clear_error(&self->status.error);
  self->status.error = g_steal_pointer(&report->error);

  const GError *unshared = self->unshared ? self->unshared : report->unshared;
  if (report->shares)
    set_path(self, MI_TEXTURES_SHARED,
             g_strdup_printf(_("Kernels write slices straight into textures (%s). A test pattern "
                               "arrived intact."),
                             mi_sharing_interface(self->sharing)));
  else
    set_path(self, self->painter ? MI_TEXTURES_COPIED : MI_TEXTURES_NONE,
             g_strdup(unshared ? unshared->message : _("There is no device to share them with.")));
  return G_SOURCE_REMOVE;
}

// A device that was lost and has not come back fails each job, but stays in the status, so that the
// user can try again.
static MiCompute *open_device(gpointer data, GError **error) {
  Choice *choice = data;
  MiRenderer *self = choice->renderer;
  g_autoptr(GError) failure = NULL, unshared = NULL;
  const MiDevice *device = mi_device_choose(choice->id, &failure);
  MiCompute *compute =
      device && self->sharing ? mi_sharing_open(self->sharing, device, &unshared) : NULL;
  gboolean shares = compute != NULL;
  if (device && !compute)
    compute = mi_compute_new(device, NULL, &failure);
  if (compute || !choice->has_reported) {
    Report report = {g_object_ref(self),
                     choice->number,
                     compute ? device : NULL,
                     shares,
                     failure ? g_error_copy(failure) : NULL,
                     g_steal_pointer(&unshared)};
    g_idle_add_full(G_PRIORITY_DEFAULT, take_report, g_memdup2(&report, sizeof report),
                    report_free);
    choice->has_reported = TRUE;
  }
  if (failure)
    g_propagate_error(error, g_steal_pointer(&failure));
  return compute;
}

static void open_in_background(MiRenderer *self) {
  Choice choice = {self, ++self->choices, g_strdup(self->device_id)};
  mi_worker_open(self->worker, open_device, g_memdup2(&choice, sizeof choice), choice_free);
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

// The seconds that the window has taken from long jobs so far. Their pauses idle every core. The
// main thread's drawing takes one, and software OpenGL and the display server about as much again.
static double display_cost(MiRenderer *self) {
  struct timespec used = {0};
  clock_gettime(CLOCK_THREAD_CPUTIME_ID, &used);
  double drawing = (double)used.tv_sec + 1e-9 * (double)used.tv_nsec;
  return mi_worker_seconds_paused(self->worker) + 2 * drawing / g_get_num_processors();
}

gboolean mi_renderer_take_turn(MiRenderer *self) {
  double now = (double)g_get_monotonic_time() / G_USEC_PER_SEC, cost = display_cost(self);
  if (now - self->turn_time <
      MIN((cost - self->turn_cost) / DISPLAY_SHARE, MOST_SECONDS_BETWEEN_TURNS))
    return FALSE;
  self->turn_time = now;
  self->turn_cost = cost;
  return TRUE;
}

void mi_renderer_shut_down(MiRenderer *self) {
  self->choices++;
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
