#include "app/remember/panes.h"

#include <math.h>

typedef struct {
  MiPreference preference;
  double share;
  int extent;       // when the divider was last placed
  gboolean placing; // a move is then not the user's
} Divider;

static int extent_of(GtkPaned *paned) {
  return gtk_widget_get_size(GTK_WIDGET(paned),
                             gtk_orientable_get_orientation(GTK_ORIENTABLE(paned)));
}

static void get_limits(GtkPaned *paned, int *least, int *most) {
  g_object_get(paned, "min-position", least, "max-position", most, NULL);
}

static gboolean place(GtkWidget *widget, GdkFrameClock *clock, gpointer data) {
  GtkPaned *paned = GTK_PANED(widget);
  Divider *divider = data;
  divider->extent = extent_of(paned);
  gtk_paned_set_position(paned, (int)lround(divider->share * divider->extent));
  divider->placing = FALSE;
  return G_SOURCE_REMOVE;
}

// The limits change in the middle of an allocation, so placing waits for the next frame.
static void place_soon(GtkPaned *paned, GParamSpec *property, Divider *divider) {
  if (!divider->placing)
    gtk_widget_add_tick_callback(GTK_WIDGET(paned), place, divider, NULL);
  divider->placing = TRUE;
}

static void on_moved(GtkPaned *paned, GParamSpec *property, Divider *divider) {
  int least = 0, most = 0, position = gtk_paned_get_position(paned), extent = extent_of(paned);
  get_limits(paned, &least, &most);
  // A divider at a limit may have been pushed there by its panes.
  if (divider->placing || extent != divider->extent || position <= least ||
      position >= MIN(most, extent))
    return;
  divider->share = (double)position / extent;
  mi_preference_set(divider->preference, "d", divider->share);
}

void mi_paned_remember(GtkPaned *paned, MiPreference share) {
  Divider *divider = g_new(Divider, 1);
  *divider = (Divider){share, .share = 0.5};
  mi_preference_get(share, "d", &divider->share);
  g_object_set_data_full(G_OBJECT(paned), "mi-divider", divider, g_free);
  g_signal_connect(paned, "notify::max-position", G_CALLBACK(place_soon), divider);
  g_signal_connect(paned, "notify::position", G_CALLBACK(on_moved), divider);
}
