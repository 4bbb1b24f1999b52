#include "app/image/fusion-bar.h"

#include "app/controls.h"
#include "app/errand.h"
#include "app/image/study-map.h"
#include "render/choose-file.h"
#include "render/volume-range.h"

#include <math.h>
#include <string.h>

// Dragged shifts are rounded to a tenth of a millimetre.
#define SHIFT_STEPS_PER_MM 10

struct _MiFusionBar {
  AdwBin parent_instance;
  MiDocument *document;
  MiShading *shading;
  MiResult *source;  // one of the document's, a file's, or `map`
  MiResult *map;     // the study's attenuation map
  MiErrand *reading; // of the latest file

  GtkMenuButton *sources;
  GtkWidget *blending;
  GtkLabel *source_title;
  GtkRange *opacity;
};

G_DEFINE_FINAL_TYPE(MiFusionBar, mi_fusion_bar, ADW_TYPE_BIN)

static guint changed;

static void announce(MiFusionBar *self) {
  g_signal_emit(self, changed, 0);
}

static void follow_source(MiFusionBar *self) {
  MiVolume *volume = mi_fusion_bar_get_volume(self);
  if (volume)
    mi_shading_follow(self->shading, mi_document_get_renderer(self->document), volume);
  announce(self);
}

static void on_volume_changed(MiFusionBar *self) {
  // Only a run's images change.
  if (self->source && self->source->settings)
    follow_source(self);
}

static void use_source(MiFusionBar *self, MiResult *source) {
  mi_errand_cancel(&self->reading);
  g_autoptr(MiResult) previous = self->source;
  self->source = mi_result_ref(source);
  gtk_widget_set_sensitive(self->blending, TRUE);
  gtk_label_set_text(self->source_title, source->title);
  mi_shading_set_automatic(self->shading, TRUE);
  follow_source(self);
}

static void place_map(MiFusionBar *self, const double shift[3]) {
  g_autoptr(MiVolume) placed =
      mi_study_map_image(self->document) ? mi_study_map_place(self->document, shift) : NULL;
  gboolean has_new_values =
      !placed || !self->map->volume || placed->image != self->map->volume->image;
  mi_result_set_volumes(self->map, placed, NULL);
  if (self->source == self->map)
    (has_new_values ? follow_source : announce)(self);
}

static void follow_study(MiFusionBar *self) {
  double shift[3];
  mi_study_map_get_shift(self->document, shift);
  place_map(self, shift);
}

void mi_fusion_bar_show_map(MiFusionBar *self) {
  if (self->source != self->map)
    use_source(self, self->map);
  gtk_widget_set_visible(GTK_WIDGET(self), TRUE);
}

void mi_fusion_bar_drag_map(MiFusionBar *self, const MiStroke *stroke) {
  if (stroke->phase == MI_STROKE_PRESSED) {
    mi_fusion_bar_show_map(self);
    return;
  }
  double shift[3];
  mi_study_map_get_shift(self->document, shift);
  for (int axis = 0; axis < 3; axis++)
    shift[axis] +=
        round((stroke->end[axis] - stroke->start[axis]) * SHIFT_STEPS_PER_MM) / SHIFT_STEPS_PER_MM;
  if (stroke->phase == MI_STROKE_RELEASED)
    mi_study_map_set_shift(self->document, shift);
  else
    place_map(self, shift);
}

static void on_map(GtkWidget *widget, const char *action, GVariant *parameter) {
  mi_fusion_bar_show_map(MI_FUSION_BAR(widget));
}

typedef struct {
  char *path;
  MiImage *image;
} Reading;

static void free_reading(gpointer data) {
  Reading *reading = data;
  g_free(reading->path);
  g_clear_pointer(&reading->image, mi_image_unref);
  g_free(reading);
}

static gboolean read_file(gpointer data, const MiTask *task, GError **error) {
  Reading *reading = data;
  return (reading->image = mi_image_read(reading->path, task, error)) != NULL;
}

// A file of bare numbers can only lie on the grid of the image on show.
static gboolean place_image(MiFusionBar *self, MiImage *image, const char *name, GError **error) {
  const MiVolume *shown = mi_document_get_volume(self->document);
  if (image->grid_known)
    return TRUE;
  if (!shown || memcmp(shown->grid.size, image->grid.size, sizeof image->grid.size) != 0)
    return mi_fail(error, MI_ERROR_MISMATCH,
                   _("“%s” does not say where its voxels lie, and does not have the size of the "
                     "image on show. Convert it to NIfTI with its voxel size."),
                   name);
  image->grid = shown->grid;
  return TRUE;
}

static void on_file_read(gpointer owner, gpointer job, const GError *failure,
                         const GPtrArray *notes) {
  MiFusionBar *self = owner;
  MiImage *image = ((Reading *)job)->image;
  g_autofree char *name = g_filename_display_basename(((Reading *)job)->path);
  g_autoptr(GError) misfit = NULL;
  if (failure || !place_image(self, image, name, &misfit)) {
    mi_document_report(self->document, failure ? failure : misfit);
    return;
  }
  g_autoptr(MiResult) file = mi_result_new(name);
  file->volume = mi_volume_new(&image->grid, image->unit, image, NULL, 0);
  use_source(self, file);
}

static void fuse_file(MiFusionBar *self, const char *path) {
  static const MiErrandKind kind = {read_file, on_file_read, NULL, free_reading};
  Reading *reading = g_new(Reading, 1);
  *reading = (Reading){g_strdup(path)};
  mi_errand_start(&self->reading, &kind, self->document, self, reading);
}

static void on_file(GtkWidget *widget, const char *action, GVariant *path) {
  fuse_file(MI_FUSION_BAR(widget), g_variant_get_bytestring(path));
}

static void on_run(GtkWidget *widget, const char *action, GVariant *place) {
  MiFusionBar *self = MI_FUSION_BAR(widget);
  const GPtrArray *results = mi_document_get_results(self->document);
  guint index = g_variant_get_int32(place);
  if (index < results->len)
    use_source(self, results->pdata[index]);
}

static void on_chosen(GtkWidget *widget, const char *const *paths) {
  fuse_file(MI_FUSION_BAR(widget), paths[0]);
}

static void on_browse(GtkWidget *widget, const char *action, GVariant *parameter) {
  mi_choose_to_open(widget, _("Fuse With an Image"), FALSE, on_chosen);
}

static void list_sources(GtkMenuButton *button, gpointer user_data) {
  MiFusionBar *self = user_data;
  g_autoptr(GMenu) menu = g_menu_new();
  if (self->map->volume)
    mi_menu_append(menu, self->map->title, "fusion.map", NULL);
  const GPtrArray *results = mi_document_get_results(self->document);
  for (guint i = 0; i < results->len; i++) {
    const MiResult *result = results->pdata[i];
    if (result->volume && result != mi_document_get_result(self->document))
      mi_menu_append(menu, result->title, "fusion.run", g_variant_new_int32((int)i));
  }
  mi_menu_append(menu, _("An Image File…"), "fusion.browse", NULL);
  gtk_menu_button_set_menu_model(button, G_MENU_MODEL(menu));
}

// With an attenuation map at hand, opening the bar is all that it takes.
static void on_visible(MiFusionBar *self) {
  if (gtk_widget_get_visible(GTK_WIDGET(self)) && !self->source && self->map->volume)
    use_source(self, self->map);
  else
    follow_source(self);
}

static void mi_fusion_bar_finalize(GObject *object) {
  MiFusionBar *self = MI_FUSION_BAR(object);
  mi_errand_cancel(&self->reading);
  g_clear_pointer(&self->source, mi_result_unref);
  g_clear_pointer(&self->map, mi_result_unref);
  g_clear_object(&self->shading);
  g_clear_object(&self->document);
  G_OBJECT_CLASS(mi_fusion_bar_parent_class)->finalize(object);
}

static void mi_fusion_bar_class_init(MiFusionBarClass *class) {
  GtkWidgetClass *widget = GTK_WIDGET_CLASS(class);
  G_OBJECT_CLASS(class)->finalize = mi_fusion_bar_finalize;
  gtk_widget_class_set_template_from_resource(widget,
                                              "/org/michelo/Michelo/ui/image/fusion-bar.ui");
  gtk_widget_class_bind_template_child(widget, MiFusionBar, sources);
  gtk_widget_class_bind_template_child(widget, MiFusionBar, blending);
  gtk_widget_class_bind_template_child(widget, MiFusionBar, source_title);
  gtk_widget_class_bind_template_child(widget, MiFusionBar, opacity);
  gtk_widget_class_bind_template_callback(widget, announce);
  gtk_widget_class_install_action(widget, "fusion.map", NULL, on_map);
  gtk_widget_class_install_action(widget, "fusion.run", "i", on_run);
  gtk_widget_class_install_action(widget, "fusion.file", "ay", on_file);
  gtk_widget_class_install_action(widget, "fusion.browse", NULL, on_browse);
  changed = g_signal_new("changed", MI_TYPE_FUSION_BAR, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL,
                         G_TYPE_NONE, 0);
}

static void mi_fusion_bar_init(MiFusionBar *self) {
  self->map = mi_result_new(_("Attenuation Map"));
  self->shading = mi_shading_new(MI_MAP_GREY);
  gtk_widget_init_template(GTK_WIDGET(self));
  gtk_menu_button_set_create_popup_func(self->sources, list_sources, self, NULL);
  gtk_box_append(GTK_BOX(self->blending), mi_shading_button_new(self->shading));
}

MiFusionBar *mi_fusion_bar_new(MiDocument *document) {
  MiFusionBar *self = g_object_new(MI_TYPE_FUSION_BAR, NULL);
  self->document = g_object_ref(document);
  g_signal_connect(self, "notify::visible", G_CALLBACK(on_visible), NULL);
  MI_FOLLOW(document, "volume-changed", on_volume_changed, self);
  MI_FOLLOW(document, "volume-updated", on_volume_changed, self);
  MI_FOLLOW(document, "settings-changed", follow_study, self);
  MI_FOLLOW(document, "scan-changed", follow_study, self);
  follow_study(self);
  return self;
}

MiVolume *mi_fusion_bar_get_volume(MiFusionBar *self) {
  return self->source && gtk_widget_get_visible(GTK_WIDGET(self)) ? self->source->volume : NULL;
}

MiShading *mi_fusion_bar_get_shading(MiFusionBar *self) {
  return self->shading;
}

double mi_fusion_bar_get_opacity(MiFusionBar *self) {
  return gtk_range_get_value(self->opacity);
}
