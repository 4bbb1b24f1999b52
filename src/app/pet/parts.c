#include "app/pet/parts.h"

#define ROOT_KEY "mi-root"
#define UPDATING_KEY "mi-updating"

GtkWidget *mi_parts_load(const char *name) {
  g_autofree char *path = g_strdup_printf("/org/michelo/Michelo/ui/pet/%s.ui", name);
  g_autoptr(GtkBuilder) builder = gtk_builder_new_from_resource(path);
  GObject *root = g_object_ref(gtk_builder_get_object(builder, "root"));
  g_autoptr(GSList) objects = gtk_builder_get_objects(builder);
  for (const GSList *link = objects; link; link = link->next)
    if (GTK_IS_WIDGET(link->data)) {
      g_object_set_data(root, gtk_buildable_get_buildable_id(link->data), link->data);
      g_object_set_data(link->data, ROOT_KEY, root);
    }
  g_clear_object(&builder);
  g_object_force_floating(root);
  return GTK_WIDGET(root);
}

gpointer mi_part(GtkWidget *root, const char *id) {
  return g_object_get_data(G_OBJECT(root), id);
}

void mi_part_connect(GtkWidget *root, const char *id, const char *signal, GCallback handler,
                     MiInspection *inspection) {
  g_signal_connect_object(mi_part(root, id), signal, handler, inspection, 0);
}

GtkWidget *mi_part_root(gpointer part) {
  return g_object_get_data(part, ROOT_KEY);
}

gboolean mi_parts_updating(GtkWidget *root) {
  return g_object_get_data(G_OBJECT(root), UPDATING_KEY) != NULL;
}

void mi_parts_set_updating(GtkWidget *root, gboolean updating) {
  g_object_set_data(G_OBJECT(root), UPDATING_KEY, updating ? root : NULL);
}

void mi_plane_view_connect(GtkWidget *view, MiViewHandlers handlers, MiInspection *inspection) {
  const struct {
    const char *signal;
    GCallback handler;
  } links[] = {
      {"hover", G_CALLBACK(handlers.hover)},
      {"pick", G_CALLBACK(handlers.pick)},
      {"drag", G_CALLBACK(handlers.drag)},
      {"step", G_CALLBACK(handlers.step)},
      {"describe", G_CALLBACK(handlers.describe)},
      {"draw-overlay", G_CALLBACK(handlers.draw_overlay)},
  };
  for (gsize i = 0; i < G_N_ELEMENTS(links); i++)
    if (links[i].handler)
      g_signal_connect_object(view, links[i].signal, links[i].handler, inspection, 0);
}

void mi_plane_view_show(GtkWidget *view, MiPlane *plane, const MiLook *look) {
  if (mi_plane_view_get_plane(MI_PLANE_VIEW(view)) == plane)
    return;
  mi_plane_view_set_plane(MI_PLANE_VIEW(view), plane);
  if (plane)
    mi_shading_suggest(mi_plane_view_get_shading(MI_PLANE_VIEW(view)), look->low, look->high);
}

gssize mi_plane_view_cell(GtkWidget *view, double x, double y) {
  const MiPlane *plane = mi_plane_view_get_plane(MI_PLANE_VIEW(view));
  int column = 0, row = 0;
  return plane && mi_plane_locate(plane, x, y, &column, &row) ? (gssize)row * plane->width + column
                                                              : -1;
}

void mi_redraw(GtkWidget *widget, MiInspection *inspection) {
  gtk_widget_queue_draw(widget);
}
