#include "support/window.h"

#include "app/application.h"

#include <string.h>

#define PATIENCE_SECONDS 120
#define QUIET_MICROSECONDS 150000

static gboolean wake_up(gpointer unused) {
  return G_SOURCE_CONTINUE;
}

void mi_test_wait_until(gboolean (*condition)(gpointer data), gpointer data) {
  gint64 deadline = g_get_monotonic_time() + (gint64)PATIENCE_SECONDS * G_USEC_PER_SEC;
  guint timer = g_timeout_add(10, wake_up, NULL);
  while (!condition(data)) {
    g_assert_cmpint(g_get_monotonic_time(), <, deadline);
    g_main_context_iteration(NULL, TRUE);
  }
  g_source_remove(timer);
}

typedef struct {
  MiWindow *window;
  gint64 quiet_since;
  gint64 first_frame;
} Settling;

// Quiet for a while, and for two frames, in which views may start work of their own.
static gboolean has_settled(gpointer data) {
  Settling *settling = data;
  GdkFrameClock *clock = gtk_widget_get_frame_clock(GTK_WIDGET(settling->window));
  if (!clock || !mi_window_is_settled(settling->window)) {
    settling->quiet_since = 0;
    return FALSE;
  }
  if (settling->quiet_since == 0) {
    settling->quiet_since = g_get_monotonic_time();
    settling->first_frame = gdk_frame_clock_get_frame_counter(clock);
  }
  if (gdk_frame_clock_get_frame_counter(clock) < settling->first_frame + 2) {
    gdk_frame_clock_request_phase(clock, GDK_FRAME_CLOCK_PHASE_PAINT);
    return FALSE;
  }
  return g_get_monotonic_time() - settling->quiet_since > QUIET_MICROSECONDS;
}

void mi_test_settle(MiWindow *window) {
  mi_test_wait_until(has_settled, &(Settling){window});
}

MiWindow *mi_test_window_new(const char *const *paths) {
  static GtkApplication *application;
  if (!application) {
    application = mi_application_new();
    g_assert_true(g_application_register(G_APPLICATION(application), NULL, NULL));
    g_object_set(gtk_settings_get_default(), "gtk-enable-animations", FALSE, NULL);
  }
  MiWindow *window = mi_window_new(application);
  gtk_window_present(GTK_WINDOW(window));
  if (paths)
    mi_document_open(mi_window_get_document(window), NULL, paths, NULL);
  mi_test_settle(window);
  return window;
}

static gboolean is_cleared(gpointer pointer) {
  return *(gpointer *)pointer == NULL;
}

void mi_test_window_close(MiWindow *window) {
  MiDocument *document = mi_window_get_document(window);
  g_object_add_weak_pointer(G_OBJECT(document), (gpointer *)&document);
  g_object_add_weak_pointer(G_OBJECT(window), (gpointer *)&window);
  gtk_window_close(GTK_WINDOW(window));
  mi_test_wait_until(is_cleared, &window);
  mi_test_wait_until(is_cleared, &document);
}

void mi_test_activate(MiWindow *window, const char *action, const char *target) {
  g_assert_true(g_action_group_get_action_enabled(G_ACTION_GROUP(window), action));
  g_action_group_activate_action(G_ACTION_GROUP(window), action,
                                 target ? g_variant_new_string(target) : NULL);
}

void mi_test_drop(MiWindow *window, const char *path) {
  g_autoptr(GListModel) controllers = gtk_widget_observe_controllers(GTK_WIDGET(window));
  g_autoptr(GFile) file = g_file_new_for_path(path);
  g_auto(GValue) files = G_VALUE_INIT;
  g_value_set_boxed(g_value_init(&files, GDK_TYPE_FILE_LIST), &(GSList){file});
  gboolean taken = FALSE;
  for (guint i = 0; i < g_list_model_get_n_items(controllers); i++) {
    g_autoptr(GObject) controller = g_list_model_get_item(controllers, i);
    if (GTK_IS_DROP_TARGET(controller))
      g_signal_emit_by_name(controller, "drop", &files, 0.0, 0.0, &taken);
  }
  g_assert_true(taken);
  mi_test_settle(window);
}

typedef struct {
  const char *name, *words;
  GType type;
  guint skip;
} Search;

static gboolean matches(GtkWidget *widget, const Search *search) {
  if (search->name)
    return g_str_equal(gtk_widget_get_name(widget), search->name);
  if (search->type && !g_type_is_a(G_OBJECT_TYPE(widget), search->type))
    return FALSE;
  if (!search->words)
    return TRUE;
  return GTK_IS_LABEL(widget) ? strstr(gtk_label_get_text(GTK_LABEL(widget)), search->words) != NULL
                              : search->type && mi_test_find_text(widget, search->words);
}

static GtkWidget *find(GtkWidget *widget, Search *search) {
  if (!gtk_widget_get_mapped(widget))
    return NULL;
  if (matches(widget, search) && search->skip-- == 0)
    return widget;
  GtkWidget *found = NULL;
  for (GtkWidget *child = gtk_widget_get_first_child(widget); child && !found;
       child = gtk_widget_get_next_sibling(child))
    found = find(child, search);
  return found;
}

GtkWidget *mi_test_find_named(gpointer root, const char *name) {
  return find(root, &(Search){.name = name});
}

GtkWidget *mi_test_find_type(gpointer root, GType type, guint nth) {
  return find(root, &(Search){.type = type, .skip = nth});
}

GtkWidget *mi_test_find_text(gpointer root, const char *words) {
  return find(root, &(Search){.words = words});
}

void mi_test_click(gpointer root, const char *words) {
  GtkWidget *button = find(root, &(Search){.words = words, .type = GTK_TYPE_BUTTON});
  if (!button || !gtk_widget_is_sensitive(button))
    g_error("there is no button “%s” to click", words);
  g_signal_emit_by_name(button, "clicked");
}

void mi_test_type(MiWindow *window, const char *key, const char *text) {
  GtkWidget *row = mi_test_find_named(window, key);
  GtkWidget *entry = row ? mi_test_find_type(row, GTK_TYPE_ENTRY, 0) : NULL;
  if (!entry)
    g_error("there is no field for “%s”", key);
  gtk_editable_set_text(GTK_EDITABLE(entry), text);
  g_signal_emit_by_name(entry, "activate");
}

typedef struct {
  gpointer native;
  GdkTexture *texture;
} Exposure;

// There is no picture between a change and the next frame.
static gboolean expose(gpointer data) {
  Exposure *exposure = data;
  return (exposure->texture = mi_window_capture(exposure->native)) != NULL;
}

void mi_test_photograph(gpointer native, const char *name) {
  if (!g_getenv("MICHELO_SCREENSHOTS"))
    return;
  Exposure exposure = {native};
  mi_test_wait_until(expose, &exposure);
  g_autoptr(GdkTexture) texture = exposure.texture;
  g_autofree char *path = g_strdup_printf("%s/%s.png", g_getenv("MICHELO_SCREENSHOTS"), name);
  g_assert_true(gdk_texture_save_to_png(texture, path));
}

cairo_surface_t *mi_test_capture(MiWindow *window, const char *name) {
  g_autoptr(GdkTexture) texture = mi_window_capture(window);
  g_assert_nonnull(texture);
  cairo_surface_t *capture = cairo_image_surface_create(
      CAIRO_FORMAT_ARGB32, gdk_texture_get_width(texture), gdk_texture_get_height(texture));
  gdk_texture_download(texture, cairo_image_surface_get_data(capture),
                       cairo_image_surface_get_stride(capture));
  cairo_surface_mark_dirty(capture);
  mi_test_photograph(window, name);
  return capture;
}

guint32 mi_test_pixel(cairo_surface_t *capture, GtkWidget *widget, double x, double y) {
  GtkWidget *window = GTK_WIDGET(gtk_widget_get_root(widget));
  graphene_point_t point;
  graphene_rect_t captured;
  g_assert_true(gtk_widget_compute_point(widget, window, &GRAPHENE_POINT_INIT(x, y), &point));
  g_assert_true(gtk_widget_compute_bounds(window, window, &captured));
  int column = (int)(point.x - captured.origin.x), row = (int)(point.y - captured.origin.y);
  g_assert_true(column >= 0 && column < cairo_image_surface_get_width(capture));
  g_assert_true(row >= 0 && row < cairo_image_surface_get_height(capture));
  guint32 pixel = 0;
  memcpy(&pixel,
         cairo_image_surface_get_data(capture) +
             (gsize)row * cairo_image_surface_get_stride(capture) + sizeof pixel * column,
         sizeof pixel);
  return pixel & 0xffffff;
}
