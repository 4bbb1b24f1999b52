#include "app/pages.h"

#include "app/controls.h"
#include "app/ct/data-page.h"
#include "app/ct/scanner-page.h"
#include "app/image/image-page.h"
#include "app/lab/lab.h"
#include "app/pet/data-page.h"
#include "app/pet/scanner-page.h"
#include "app/simulate/page.h"

#include <adwaita.h>

typedef GtkWidget *(*PageFunc)(MiDocument *document);

static const struct {
  const char *name;
  PageFunc any, pet, ct; // the first, or else the other two
  gboolean in_both, in_laboratory;
} pages[] = {
    {"image", mi_image_page_new, .in_both = TRUE},
    {"data", NULL, mi_pet_data_page_new, mi_ct_data_page_new, .in_both = TRUE},
    {"scanner", NULL, mi_pet_scanner_page_new, mi_ct_scanner_page_new},
    {"simulation", mi_simulation_page_new},
    {"projectors", mi_projectors_page_new, .in_laboratory = TRUE},
    {"em", mi_em_page_new, .in_laboratory = TRUE},
    {"acquisition", mi_acquisition_page_new, .in_laboratory = TRUE},
};

#define N_PAGES G_N_ELEMENTS(pages)

struct _MiPages {
  GtkBox parent;
  MiDocument *document;
  const MiModality *modality; // of the pages in the slots
  AdwBin *slots[N_PAGES];     // each is filled when it is first shown
};

G_DEFINE_FINAL_TYPE(MiPages, mi_pages, GTK_TYPE_BOX)

static PageFunc page_func(const MiPages *self, gsize page) {
  if (pages[page].any || !self->modality)
    return pages[page].any;
  return self->modality == &mi_modality_pet ? pages[page].pet : pages[page].ct;
}

static void fill_slots(MiPages *self) {
  for (gsize page = 0; page < N_PAGES; page++)
    if (gtk_widget_get_visible(GTK_WIDGET(self->slots[page])) &&
        !adw_bin_get_child(self->slots[page]) && page_func(self, page))
      adw_bin_set_child(self->slots[page], page_func(self, page)(self->document));
}

static void on_scan_changed(MiPages *self) {
  const MiScan *scan = mi_document_get_scan(self->document);
  if (!scan || scan->modality == self->modality)
    return;
  self->modality = scan->modality;
  for (gsize page = 0; page < N_PAGES; page++)
    if (!pages[page].any)
      adw_bin_set_child(self->slots[page], NULL);
  fill_slots(self);
}

void mi_pages_show(MiPages *self, const char *view) {
  for (gsize page = 0; page < N_PAGES; page++)
    gtk_widget_set_visible(GTK_WIDGET(self->slots[page]),
                           g_str_equal(view, pages[page].name) ||
                               (g_str_equal(view, "both") && pages[page].in_both));
  fill_slots(self);
}

gboolean mi_pages_shows_laboratory(MiPages *self) {
  for (gsize page = 0; page < N_PAGES; page++)
    if (pages[page].in_laboratory && gtk_widget_get_visible(GTK_WIDGET(self->slots[page])))
      return TRUE;
  return FALSE;
}

gboolean mi_pages_activate(MiPages *self, const char *detailed_action) {
  g_autofree char *name = NULL;
  g_autoptr(GVariant) target = NULL;
  if (!g_action_parse_detailed_name(detailed_action, &name, &target, NULL))
    return FALSE;
  for (gsize page = 0; page < N_PAGES; page++) {
    GtkWidget *child = adw_bin_get_child(self->slots[page]);
    if (child && gtk_widget_get_visible(GTK_WIDGET(self->slots[page])) &&
        gtk_widget_activate_action_variant(child, name, target))
      return TRUE;
  }
  return FALSE;
}

const char *mi_pages_find_view(const char *name) {
  static const char *const others[][2] = {
      {"slices", "image"},     {"sinogram", "data"}, {"michelogram", "data"},
      {"projections", "data"}, {"both", "both"},
  };
  for (gsize page = 0; page < N_PAGES; page++)
    if (g_ascii_strcasecmp(name, pages[page].name) == 0)
      return pages[page].name;
  for (gsize i = 0; i < G_N_ELEMENTS(others); i++)
    if (g_ascii_strcasecmp(name, others[i][0]) == 0)
      return others[i][1];
  return NULL;
}

static void finalize(GObject *object) {
  g_object_unref(MI_PAGES(object)->document);
  G_OBJECT_CLASS(mi_pages_parent_class)->finalize(object);
}

static void mi_pages_class_init(MiPagesClass *klass) {
  G_OBJECT_CLASS(klass)->finalize = finalize;
}

static void mi_pages_init(MiPages *self) {
  g_object_set(self, "homogeneous", TRUE, "hexpand", TRUE, "vexpand", TRUE, NULL);
  gtk_widget_add_css_class(GTK_WIDGET(self), "pages");
  for (gsize page = 0; page < N_PAGES; page++) {
    self->slots[page] = g_object_new(ADW_TYPE_BIN, "visible", FALSE, NULL);
    gtk_box_append(GTK_BOX(self), GTK_WIDGET(self->slots[page]));
  }
}

GtkWidget *mi_pages_new(MiDocument *document) {
  MiPages *self = g_object_new(MI_TYPE_PAGES, NULL);
  self->document = g_object_ref(document);
  // Connected before any page is, so that a page never sees a scan of the other modality.
  MI_FOLLOW(document, "scan-changed", on_scan_changed, self);
  return GTK_WIDGET(self);
}
