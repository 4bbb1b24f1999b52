// The picture of the window, and when it is final: for --screenshot and the tests.
#include "app/window-private.h"
#include "render/plane-view.h"

static gboolean has_busy_view(GtkWidget *widget) {
  if (MI_IS_PLANE_VIEW(widget))
    return gtk_widget_get_mapped(widget) && mi_plane_view_is_busy(MI_PLANE_VIEW(widget));
  for (GtkWidget *child = gtk_widget_get_first_child(widget); child;
       child = gtk_widget_get_next_sibling(child))
    if (has_busy_view(child))
      return TRUE;
  return FALSE;
}

gboolean mi_window_is_settled(MiWindow *self) {
  const MiRendererStatus *status = mi_renderer_get_status(mi_document_get_renderer(self->document));
  return gtk_widget_get_mapped(GTK_WIDGET(self)) && (status->device || status->error) &&
         mi_document_is_idle(self->document) && !has_busy_view(GTK_WIDGET(self));
}

GdkTexture *mi_window_capture(gpointer native) {
  GtkWidget *widget = GTK_WIDGET(native);
  int scale = gtk_widget_get_scale_factor(widget);
  graphene_rect_t bounds;
  if (!gtk_widget_compute_bounds(widget, widget, &bounds))
    return NULL;
  g_autoptr(GdkPaintable) paintable = gtk_widget_paintable_new(widget);
  GtkSnapshot *snapshot = gtk_snapshot_new();
  gtk_snapshot_scale(snapshot, (float)scale, (float)scale);
  gdk_paintable_snapshot(paintable, snapshot, bounds.size.width, bounds.size.height);
  g_autoptr(GskRenderNode) node = gtk_snapshot_free_to_node(snapshot);
  if (!node)
    return NULL;
  return gsk_renderer_render_texture(
      gtk_native_get_renderer(GTK_NATIVE(native)), node,
      &GRAPHENE_RECT_INIT(0, 0, bounds.size.width * scale, bounds.size.height * scale));
}
