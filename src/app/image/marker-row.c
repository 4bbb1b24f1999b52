#include "app/image/marker-row.h"

#include "app/controls.h"
#include "render/number-entry.h"

#include <math.h>

// A line is typed as its start and end, a region as its centre and size.
enum {
  FIRST_TRIPLE,
  SECOND_TRIPLE,
  N_TRIPLES
};

struct _MiMarkerRow {
  GtkListBoxRow parent_instance;
  MiMarkers *markers;
  guint number;
  GtkLabel *title, *numbers;
  GtkActionable *remove;
  GtkGrid *editor;
  GtkEntry *entries[N_TRIPLES][3];
};

G_DEFINE_FINAL_TYPE(MiMarkerRow, mi_marker_row, GTK_TYPE_LIST_BOX_ROW)

static void show_numbers(MiMarkerRow *self) {
  const GPtrArray *all = mi_markers_get_measurements(self->markers);
  g_autoptr(GPtrArray) own = g_ptr_array_new();
  for (guint i = 0; i < all->len; i++)
    if (((const MiMeasurement *)all->pdata[i])->number == self->number)
      g_ptr_array_add(own, all->pdata[i]);

  g_autoptr(GString) text = g_string_new("");
  for (guint i = 0; i < own->len; i++) {
    const MiMeasurement *measurement = own->pdata[i];
    g_autofree char *numbers = mi_measurement_describe(measurement);
    if (own->len == 1 || measurement->shape.kind == MI_MEASURE_DISTANCE)
      g_string_assign(text, numbers);
    else
      g_string_append_printf(text, "%s%s: %s", i > 0 ? "\n" : "", measurement->image_name, numbers);
  }
  gtk_label_set_text(self->numbers, text->str);
}

static void show_shape(MiMarkerRow *self) {
  const MiMarker *marker = mi_markers_find(self->markers, self->number);
  if (!marker)
    return;
  const MiMeasureShape *shape = &marker->shape;
  gboolean is_region = mi_measure_is_region(shape->kind);
  for (int axis = 0; axis < 3; axis++) {
    mi_number_entry_set(self->entries[FIRST_TRIPLE][axis],
                        is_region ? mi_region_centre(shape, axis) : shape->from[axis]);
    mi_number_entry_set(self->entries[SECOND_TRIPLE][axis],
                        is_region ? mi_region_size(shape, axis) : shape->to[axis]);
  }
}

// A diameter counts for every axis along which the region is round.
static MiMeasureShape resize_region(const MiMeasureShape *old, const double centre[3],
                                    const double typed[3], int edited_axis) {
  double size[3];
  for (int axis = 0; axis < 3; axis++) {
    gboolean follows =
        edited_axis >= 0 && mi_region_is_round(old, edited_axis) && mi_region_is_round(old, axis);
    size[axis] = typed[follows ? edited_axis : axis];
  }
  return mi_region_new(old->kind, old->axis, centre, size);
}

static void on_entered(GtkEntry *entry, MiMarkerRow *self) {
  const MiMarker *marker = mi_markers_find(self->markers, self->number);
  if (!marker)
    return;
  MiMeasureShape shape = marker->shape;
  gboolean valid = TRUE;
  int edited_size = -1;
  for (int axis = 0; axis < 3; axis++) {
    shape.from[axis] = mi_number_entry_get(self->entries[FIRST_TRIPLE][axis]);
    shape.to[axis] = mi_number_entry_get(self->entries[SECOND_TRIPLE][axis]);
    valid = valid && isfinite(shape.from[axis] - shape.to[axis]);
    if (entry == self->entries[SECOND_TRIPLE][axis])
      edited_size = axis;
  }
  if (mi_measure_is_region(shape.kind))
    shape = resize_region(&marker->shape, shape.from, shape.to, edited_size);
  if (valid)
    mi_markers_reshape(self->markers, self->number, &shape);
  else
    show_shape(self);
}

static void add_triple(MiMarkerRow *self, int triple, const char *name) {
  gtk_grid_attach(self->editor, g_object_new(GTK_TYPE_LABEL, "label", name, "xalign", 0.0, NULL), 0,
                  triple + 1, 1, 1);
  for (int axis = 0; axis < 3; axis++) {
    g_autofree char *label = g_strdup_printf(_("%s, %s in mm"), name, mi_axis_name(axis));
    GtkEntry *entry = g_object_new(GTK_TYPE_ENTRY, "width-chars", 7, "max-width-chars", 7,
                                   "tooltip-text", label, NULL);
    mi_name_control(entry, label);
    mi_number_entry_connect(entry, G_CALLBACK(on_entered), self);
    gtk_grid_attach(self->editor, GTK_WIDGET(entry), axis + 1, triple + 1, 1, 1);
    self->entries[triple][axis] = entry;
  }
}

static void fill_editor(MiMarkerRow *self) {
  for (int axis = 0; axis < 3; axis++) {
    g_autofree char *heading = g_strdup_printf(_("%s (mm)"), mi_axis_name(axis));
    gtk_grid_attach(self->editor, gtk_label_new(heading), axis + 1, 0, 1, 1);
  }
  gboolean is_region =
      mi_measure_is_region(mi_markers_find(self->markers, self->number)->shape.kind);
  add_triple(self, FIRST_TRIPLE, is_region ? _("Centre") : _("Start"));
  add_triple(self, SECOND_TRIPLE, is_region ? _("Size") : _("End"));
  show_shape(self);
}

static void mi_marker_row_finalize(GObject *object) {
  g_clear_object(&MI_MARKER_ROW(object)->markers);
  G_OBJECT_CLASS(mi_marker_row_parent_class)->finalize(object);
}

static void mi_marker_row_class_init(MiMarkerRowClass *class) {
  GtkWidgetClass *widget = GTK_WIDGET_CLASS(class);
  G_OBJECT_CLASS(class)->finalize = mi_marker_row_finalize;
  gtk_widget_class_set_template_from_resource(widget,
                                              "/org/michelo/Michelo/ui/image/marker-row.ui");
  gtk_widget_class_bind_template_child(widget, MiMarkerRow, title);
  gtk_widget_class_bind_template_child(widget, MiMarkerRow, numbers);
  gtk_widget_class_bind_template_child(widget, MiMarkerRow, remove);
  gtk_widget_class_bind_template_child(widget, MiMarkerRow, editor);
}

static void mi_marker_row_init(MiMarkerRow *self) {
  gtk_widget_init_template(GTK_WIDGET(self));
}

GtkWidget *mi_marker_row_new(MiMarkers *markers, guint number) {
  MiMarkerRow *self = g_object_new(MI_TYPE_MARKER_ROW, NULL);
  self->markers = g_object_ref(markers);
  self->number = number;
  const MiMarker *marker = mi_markers_find(markers, number);
  MiColour colour = mi_marker_colour(marker);
  g_autofree char *title = mi_measurement_title(marker->shape.kind, number);
  g_autofree char *markup = g_markup_printf_escaped(
      "<span color='#%02lx%02lx%02lx'>●</span> %s", lround(255 * colour.red),
      lround(255 * colour.green), lround(255 * colour.blue), title);
  gtk_label_set_markup(self->title, markup);
  mi_name_control(self, title);
  gtk_actionable_set_action_target(self->remove, "u", number);
  gtk_actionable_set_action_name(self->remove, "markers.remove");
  fill_editor(self);
  MI_FOLLOW(markers, "measured", show_numbers, self);
  MI_FOLLOW(markers, "changed", show_shape, self);
  return GTK_WIDGET(self);
}

guint mi_marker_row_get_number(MiMarkerRow *self) {
  return self->number;
}
