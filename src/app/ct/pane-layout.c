#include "app/ct/pane-layout.h"

typedef struct {
  int count;
  int widest, heights; // of the least sizes
} Needs;

static int least_size(GtkWidget *child, GtkOrientation orientation) {
  int least = 0;
  gtk_widget_measure(child, orientation, -1, &least, NULL, NULL, NULL);
  return least;
}

static Needs find_needs(GtkWidget *widget) {
  Needs needs = {0};
  for (GtkWidget *child = gtk_widget_get_first_child(widget); child;
       child = gtk_widget_get_next_sibling(child))
    if (gtk_widget_should_layout(child)) {
      needs.count++;
      needs.widest = MAX(needs.widest, least_size(child, GTK_ORIENTATION_HORIZONTAL));
      needs.heights += least_size(child, GTK_ORIENTATION_VERTICAL);
    }
  return needs;
}

static void measure(GtkWidget *widget, GtkOrientation orientation, int for_size, int *least,
                    int *natural, int *least_baseline, int *natural_baseline) {
  Needs needs = find_needs(widget);
  *least = *natural = orientation == GTK_ORIENTATION_HORIZONTAL ? needs.widest : needs.heights;
}

static void allocate(GtkWidget *widget, int width, int height, int baseline) {
  Needs needs = find_needs(widget);
  gboolean beside = width > height && width >= needs.count * needs.widest;
  GtkAllocation place = {0, 0, beside ? width / MAX(needs.count, 1) : width, height};
  for (GtkWidget *child = gtk_widget_get_first_child(widget); child;
       child = gtk_widget_get_next_sibling(child)) {
    if (!gtk_widget_should_layout(child))
      continue;
    if (!beside)
      place.height = least_size(child, GTK_ORIENTATION_VERTICAL) +
                     (height - needs.heights) / MAX(needs.count, 1);
    gtk_widget_size_allocate(child, &place, -1);
    place.x += beside ? place.width : 0;
    place.y += beside ? 0 : place.height;
  }
}

GtkLayoutManager *mi_pane_layout_new(void) {
  return gtk_custom_layout_new(NULL, measure, allocate);
}
